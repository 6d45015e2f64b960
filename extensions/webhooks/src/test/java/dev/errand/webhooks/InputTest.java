package dev.errand.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.errand.Errand;
import dev.errand.Run;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest extends Scene {
  private static final Endpoint ENDPOINT = Endpoint.of("https://customer.test/hook", "*");

  @ParameterizedTest
  @CsvSource({
    "order.*, order.paid, true",
    "order.*, order.item.added, true",
    "order.*, order, false",
    "order.*, orders.paid, false",
    "order.paid, order.paid, true",
    "order.paid, order.paid.late, false",
    "order.paid, Order.paid, false",
    "*.paid, order.paid, true",
    "a*b*c, a.b.b.c, true",
    "a*b*c, a.c.b, false",
    "ab*bc, abc, false",
    "*, anything, true",
    "*, errand.run.failed, false",
    "*.failed, errand.run.failed, false",
    "errand.*, errand.run.failed, true"
  })
  void patternSelectsTypes(String pattern, String type, boolean selected) {
    assertThat(EventTypes.matches(pattern, type)).isEqualTo(selected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "customer.test/hook",
        "file:///hunter2",
        "http:///hunter2",
        "http://a.test:99999/",
        "https://me:hunter2@a.test/",
        "https://me:hunter2#@a.test/",
        "http://a.test/\r\nhunter2"
      })
  void badUrlIsRefusedWithoutBeingShown(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Endpoint.of(url, "*"))
        .withMessageContaining("URL")
        .withMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a b", "a\r\nX-Evil: 1", "é", "a\"", "1.{"})
  void textThatWouldBreakAHeaderOrTheBodyIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> event("a", text));
    assertThatIllegalArgumentException().isThrownBy(() -> event(text, "a"));
    assertThatIllegalArgumentException().isThrownBy(() -> ENDPOINT.withEvents(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{", "1,\"type\":\"other\"", "{} {}", "\"\ud800\""})
  void payloadThatIsNotOneJsonValueIsRefused(String json) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> WebhookEvent.ofJson("a", json))
        .withMessageContaining("payload");
  }

  @Test
  void secretThatDoesNotSuitTheSigningChangesNothingAndIsNotShown() {
    Subscriptions subscriptions = on(connect(), LOCAL).subscriptions();
    IssuedSecret hex = subscriptions.add(ENDPOINT.withSigning(Signing.SHA256), "hunter2!");
    String id = hex.subscription().id();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> subscriptions.add(ENDPOINT, "hunter2!"))
        .withMessageContaining("whsec_")
        .withMessageNotContaining("hunter2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> subscriptions.change(id, each -> each.withSigning(Signing.STANDARD)));
    assertThatIllegalArgumentException().isThrownBy(() -> subscriptions.rotate(id, " "));

    assertThat(subscriptions.list()).containsExactly(hex.subscription());
    assertThat(hex + " " + subscriptions.list()).doesNotContain("hunter2");
  }

  @Test
  void settingsRefuseOnlyAPrivateAddressThatIsNotAllowed() {
    assertThat(LOCAL.refuses(ENDPOINT)).isFalse();
    assertThat(LOCAL.refuses(ENDPOINT.withUrl("http://127.0.0.1/"))).isFalse();
    assertThat(LOCAL.refuses(ENDPOINT.withUrl("http://127.0.0.2/"))).isTrue();
  }

  @Test
  void runHoldsNeitherTheSecretNorTheUrl() {
    Webhooks webhooks = on(connect(), LOCAL);
    String secret = webhooks.subscriptions().add(ENDPOINT).secret();

    assertThat(publishOne(webhooks, "a").status().payload())
        .doesNotContain(secret, "customer.test");
  }

  @Test
  void unreadableSubscriptionStopsNoOtherAndCanBeDeleted() {
    Errand errand = connect();
    String broken = subscribe(on(errand, LOCAL), ENDPOINT.url(), "*");
    subscribe(on(errand, LOCAL), ENDPOINT.url(), "*");
    errand.documents("errand.webhooks.subscriptions").update(broken, now -> Optional.of("[]"));
    Webhooks webhooks = on(errand, LOCAL);

    assertThat(webhooks.publish(event("a", "1"))).hasSize(1);
    assertThat(webhooks.subscriptions().remove(broken)).isTrue();
  }

  @Test
  void publisherAndWorkerMayHaveDifferentMappers() throws Exception {
    ObjectMapper mapper =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.UPPER_CAMEL_CASE);
    Webhooks publisher = on(closing(builder().objectMapper(mapper).connect()), LOCAL);
    subscribe(publisher, receiver().url(), "*");
    Run<Integer> run = publishOne(publisher, "a");

    delivering(connect(), LOCAL);

    assertThat(run.await(LONG)).isEqualTo(204);
  }
}
