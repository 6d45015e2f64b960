package dev.errand.examples.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.testkit.ErrandExtension;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PayloadsPageTest {
  @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
  @JsonSubTypes({
    @JsonSubTypes.Type(value = Card.class, name = "card"),
    @JsonSubTypes.Type(value = Transfer.class, name = "transfer")
  })
  sealed interface Payment {}

  record Card(String lastDigits) implements Payment {}

  record Transfer(String iban) implements Payment {}

  private static final Task<Payment, Payment> PAY = Task.of("pay", Payment.class, Payment.class);

  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  @Test
  void subtypeArrivesThroughACustomizedMapper() throws Exception {
    Errands.Builder builder = test.builder();
    builder.customizeMapper(
        mapper -> mapper.setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));
    Errand errand = builder.connect();
    errand.worker().handle(PAY, (payment, context) -> payment).start();

    Run<Payment> run = errand.submit(PAY.call(new Card("4242")));

    assertThat(run.await(Duration.ofSeconds(30))).isEqualTo(new Card("4242"));
    assertThat(run.status().payload()).isEqualTo("{\"@type\":\"card\",\"last_digits\":\"4242\"}");
  }
}
