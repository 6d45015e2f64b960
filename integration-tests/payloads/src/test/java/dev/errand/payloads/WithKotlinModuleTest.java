package dev.errand.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.core.Errands;
import dev.errand.payloads.named.Guest;
import dev.errand.payloads.unnamed.Message;
import dev.errand.payloads.unnamed.Parcel;
import dev.errand.payloads.unnamed.Price;
import dev.errand.payloads.unnamed.Settings;
import dev.errand.payloads.unnamed.Tagged;
import dev.errand.payloads.unnamed.Team;
import dev.errand.payloads.unnamed.Untagged;
import dev.errand.payloads.unnamed.User;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("with-kotlin-module")
class WithKotlinModuleTest extends EchoTest {
  @Test
  void classesArrive() throws Exception {
    assertArrives(User.class, new User(true));
    assertArrives(Guest.class, new Guest("Ada", true));
    assertArrives(Team.class, new Team(List.of(new User(true))));
    assertArrives(Parcel.class, new Parcel(3, "tea", true, "van"));
    assertArrives(Price.class, Price.of(5));
    assertArrives(Tagged.class, new Tagged.Note("hello"));
  }

  @Test
  void jsonThatWasWrittenWithoutTheModuleIsRead() throws Exception {
    assertThat(echo(User.class, "{\"admin\":true}")).isEqualTo("{\"isAdmin\":true}");
    assertThat(echo(Parcel.class, "{\"xcoord\":3,\"label\":\"tea\",\"fragile\":true}"))
        .isEqualTo("{\"xCoord\":3,\"label\":\"tea\",\"isFragile\":true,\"carrier\":\"post\"}");
  }

  @Test
  void classThatNeedsNoModuleKeepsItsJson() throws Exception {
    assertArrives(Settings.class, new Settings(true, "dark"));
    assertThat(echo(Settings.class, "{\"active\":true}")).contains("\"active\":true");
  }

  @Test
  void sealedInterfaceWithoutATypeIdIsRefused() {
    assertRefused(Message.class, new Message(new Untagged.Note("x")), "\"body\"", "@JsonTypeInfo");
  }

  @Test
  void mapperOfYourOwnNeedsTheModuleRegistered() throws Exception {
    reconnect(Errands.builder().objectMapper(new ObjectMapper()));
    assertRefused(User.class, new User(true), "\"isAdmin\"", "jackson-module-kotlin");

    reconnect(Errands.builder().objectMapper(new ObjectMapper().findAndRegisterModules()));
    assertArrives(User.class, new User(true));
  }

  @Test
  void moduleThatYouRegisterIsUsedAsItIs() throws Exception {
    reconnect(Errands.builder().customizeMapper(ObjectMapper::findAndRegisterModules));

    assertThat(echo(Settings.class, "{\"isActive\":true}")).contains("\"isActive\":true");
  }
}
