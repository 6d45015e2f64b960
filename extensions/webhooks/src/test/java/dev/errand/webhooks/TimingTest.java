package dev.errand.webhooks;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.admin.Page;
import dev.errand.testkit.ErrandExtension;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The periods and counts, in virtual time. */
class TimingTest extends Scene {
  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  private final Receiver receiver = receiver();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "120 | 120",
        "Tue, 01 Jan 2030 00:05:00 GMT | 300",
        "99999999999999999999999 | 3600",
        "0 | 1",
        "Mon, 01 Jan 2001 00:00:00 GMT | 1",
        "-5 | 1",
        "soon | 1"
      })
  void retryAfterSetsTheDelayWithinBounds(String header, long seconds) {
    Webhooks webhooks = start(LOCAL.withRetry(Retry.fixed(ofSeconds(1))));
    subscribe(webhooks, receiver.answer(503, "", Map.of("Retry-After", header)).url(), "*");

    Run<Integer> run = publishOne(webhooks, "a");
    test.runUntilIdle();

    assertThat(Duration.between(test.now(), run.status().dueAt())).isEqualTo(ofSeconds(seconds));
  }

  @Test
  void eachOldSecretSignsForADayAndIsThenErased() {
    Webhooks webhooks = start(LOCAL);
    IssuedSecret first = webhooks.subscriptions().add(Endpoint.of(receiver.url(), "*"));
    String id = first.subscription().id();
    String second = webhooks.subscriptions().rotate(id).secret();
    test.advance(ofHours(12));
    String third = webhooks.subscriptions().rotate(id).secret();
    List<String> secrets = List.of(first.secret(), second, third);

    test.advance(ofHours(12).minusSeconds(1));
    assertThat(valid(webhooks, secrets)).isEqualTo(secrets);
    test.advance(ofSeconds(1));
    assertThat(valid(webhooks, secrets)).containsExactly(second, third);
    test.advance(ofHours(13));
    assertThat(valid(webhooks, secrets)).containsExactly(third);

    assertThat(test.errand().documents("errand.webhooks.subscriptions").get(id).orElseThrow())
        .contains(third)
        .doesNotContain(first.secret(), second);
  }

  @Test
  void eventIdIsADuplicateForADayAfterItsDelivery() {
    Webhooks webhooks = start(LOCAL);
    subscribe(webhooks, receiver.url(), "*");
    webhooks.publish(event("a", "same"));

    test.advance(ofHours(23));
    webhooks.publish(event("a", "same"));
    test.advance(ofHours(2));
    assertThat(receiver.ids()).hasSize(1);

    webhooks.publish(event("a", "same"));
    test.runUntilIdle();
    assertThat(receiver.ids()).hasSize(2);
  }

  @Test
  void workerPrunesOldAttemptsOfAQuietOrDeletedSubscription() {
    Webhooks webhooks = start(LOCAL);
    String id = subscribe(webhooks, receiver.url(), "*");
    webhooks.publish(event("a", "old"));
    test.advance(ofDays(20));
    webhooks.publish(event("a", "new"));
    test.advance(ofDays(10));
    assertThat(logged(webhooks)).containsExactly("new", "old");

    webhooks.subscriptions().remove(id);
    test.advance(ofMinutes(1));
    assertThat(logged(webhooks)).containsExactly("new");
    test.advance(ofHours(1));
    assertThat(storedLog()).contains("\"new\"").doesNotContain("\"old\"");

    test.advance(ofDays(20));
    assertThat(storedLog()).isEmpty();
  }

  @Test
  void logDropsTheOldestPastItsLimitAndMergesSubscriptionsByTime() {
    Webhooks webhooks = start(LOCAL.withLogLimit(32));
    String busy = subscribe(webhooks, receiver.url(), "busy");
    subscribe(webhooks, receiver.url(), "quiet");

    for (int i = 0; i < 100; i++) {
      webhooks.publish(event(i == 0 || i == 98 ? "quiet" : "busy", "e" + i));
      test.advance(ofSeconds(1));
    }

    assertThat(webhooks.deliveries().listFor(busy, 1000).items()).hasSizeBetween(32, 48);
    assertThat(test.errand().documents("errand.webhooks.log.pages").list()).hasSize(2);
    assertThat(logged(webhooks)).startsWith("e99", "e98", "e97").endsWith("e0");
    assertThat(webhooks.deliveries().list(1).items())
        .extracting(DeliveryAttempt::eventId)
        .containsExactly("e99");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 16, 200})
  void pagesOfAllSubscriptionsGiveEachAttemptOnceThoughTheirTimesTie(int size) {
    Webhooks webhooks = start(LOCAL);
    subscribe(webhooks, receiver.url(), "*");
    subscribe(webhooks, receiver.url(), "*");
    subscribe(webhooks, receiver.url(), "rare");
    for (int i = 0; i < 60; i++) {
      webhooks.publish(event(i % 20 == 0 ? "rare" : "common", "e" + i));
      test.advance(ofSeconds(i % 25 == 0 ? 1 : 0));
    }
    test.advance(ofSeconds(1));
    List<DeliveryAttempt> whole = webhooks.deliveries().list(1000).items();

    Page<DeliveryAttempt> page = webhooks.deliveries().list(size);
    List<DeliveryAttempt> paged = new ArrayList<>(page.items());
    webhooks.publish(event("rare", "newer"));
    test.advance(ofSeconds(1));
    while (page.next().isPresent()) {
      page = webhooks.deliveries().list(size, page.next().get());
      paged.addAll(page.items());
    }

    assertThat(whole).hasSize(123).doesNotHaveDuplicates();
    assertThat(paged).isEqualTo(whole);
  }

  @ParameterizedTest
  @CsvSource({"59, 59", "61, 60"})
  void longestRetryAfterIsASetting(String header, long seconds) {
    Webhooks webhooks = start(LOCAL.withLongestRetryAfter(ofMinutes(1)));
    subscribe(webhooks, receiver.answer(503, "", Map.of("Retry-After", header)).url(), "*");

    Run<Integer> run = publishOne(webhooks, "a");
    test.runUntilIdle();

    assertThat(Duration.between(test.now(), run.status().dueAt())).isEqualTo(ofSeconds(seconds));
  }

  @Test
  void periodsOfUniquenessRotationAndTheLogAreSettings() {
    Webhooks webhooks =
        start(
            LOCAL
                .withUniqueFor(ofMinutes(10))
                .withRotationPeriod(ofMinutes(20))
                .withLogPeriod(ofMinutes(30)));
    IssuedSecret old = webhooks.subscriptions().add(Endpoint.of(receiver.url(), "*"));
    webhooks.subscriptions().rotate(old.subscription().id());
    webhooks.publish(event("a", "same"));

    test.advance(ofMinutes(9));
    assertThat(webhooks.publish(event("a", "same")).get(0).disposition()).isEqualTo(DUPLICATE);
    test.advance(ofMinutes(2));
    assertThat(webhooks.publish(event("a", "same")).get(0).disposition()).isEqualTo(ACCEPTED);
    test.advance(ofMinutes(8));
    assertThat(valid(webhooks, List.of(old.secret()))).hasSize(1);
    test.advance(ofMinutes(2));
    assertThat(valid(webhooks, List.of(old.secret()))).isEmpty();
    test.advance(ofMinutes(8));
    assertThat(logged(webhooks)).hasSize(4);
    test.advance(ofMinutes(2));
    assertThat(logged(webhooks)).hasSize(3);
  }

  @Test
  void subscriptionAndAttemptDescribeWhatHappened() {
    Webhooks webhooks = start(LOCAL);
    Endpoint endpoint = Endpoint.of(receiver.url(), "order.*").withSigning(Signing.SHA256);
    WebhookSubscription added = webhooks.subscriptions().add(endpoint).subscription();
    WebhookEvent event = WebhookEvent.of("order.paid", Map.of("order", 7));
    test.advance(ofSeconds(5));
    long start = System.nanoTime();

    webhooks.publish(event);
    test.runUntilIdle();

    DeliveryAttempt attempt = webhooks.deliveries().list(1).items().get(0);
    assertThat(added.endpoint()).isEqualTo(endpoint);
    assertThat(added.createdAt()).isEqualTo(test.now().minusSeconds(5));
    assertThat(added.isEnabled()).isTrue();
    assertThat(event.payload()).isEqualTo("{\"order\":7}");
    assertThat(attempt.subscriptionId()).isEqualTo(added.id());
    assertThat(attempt.eventType()).isEqualTo("order.paid").isEqualTo(event.type());
    assertThat(attempt.endedAt()).isEqualTo(test.now());
    assertThat(attempt.duration())
        .isBetween(Duration.ZERO, Duration.ofNanos(System.nanoTime() - start));
    assertThat(attempt.succeeded()).isTrue();
    assertThat(webhooks.subscriptions().disable(added.id()).isEnabled()).isFalse();
  }

  private Webhooks start(WebhookSettings settings) {
    return delivering(test.errand(), settings.withClock(test.timeSource()));
  }

  private List<String> valid(Webhooks webhooks, List<String> secrets) {
    publishOne(webhooks, "a");
    test.runUntilIdle();
    Receiver.Request request = receiver.last();
    return secrets.stream()
        .filter(
            secret ->
                WebhookVerifier.of(secret)
                    .withClock(test.timeSource())
                    .isValid(request::header, request.body()))
        .toList();
  }

  private static List<String> logged(Webhooks webhooks) {
    return webhooks.deliveries().list(1000).items().stream().map(DeliveryAttempt::eventId).toList();
  }

  private String storedLog() {
    StringBuilder all = new StringBuilder();
    for (int i = 0; i <= 16; i++) {
      String collection = "errand.webhooks.log." + (i == 16 ? "pages" : i);
      test.errand().documents(collection).list().values().forEach(all::append);
    }
    return all.toString();
  }
}
