package dev.errand.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.payloads.named.Guest;
import dev.errand.payloads.unnamed.Parcel;
import dev.errand.payloads.unnamed.Price;
import dev.errand.payloads.unnamed.Settings;
import dev.errand.payloads.unnamed.Team;
import dev.errand.payloads.unnamed.User;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("without-kotlin-module")
class WithoutKotlinModuleTest extends EchoTest {
  private static final String ADVICE = "jackson-module-kotlin";

  @Test
  void valueThatWouldChangeIsRefusedEvenAfterOneThatWouldNot() throws Exception {
    assertArrives(User.class, new User(false));

    assertRefused(User.class, new User(true), "User", "\"isAdmin\"", ADVICE);
    assertRefused(Team.class, new Team(List.of(new User(true))), "\"members[]\"", ADVICE);
    assertRefused(Price.class, Price.of(5), "Price", ADVICE);
  }

  @Test
  void classWithRequiredParametersIsRefusedWithOrWithoutTheirNames() {
    assertRefused(Guest.class, new Guest("Ada", true), "Guest", ADVICE);
    assertRefused(Parcel.class, new Parcel(3, "tea", true, "van"), "Parcel", ADVICE);
  }

  @Test
  void classThatNeedsNoModuleArrives() throws Exception {
    assertArrives(Settings.class, new Settings(true, "dark"));
    assertThat(echo(Settings.class, "{\"active\":true}")).contains("\"active\":true");
  }
}
