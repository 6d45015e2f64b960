package dev.errand.webhooks;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.testkit.ErrandExtension;
import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An endpoint that is down, in virtual time. */
class OutageTest extends Scene {
  private static final WebhookSettings ONE_ATTEMPT = LOCAL.withRetry(Retry.none());

  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  private final Receiver receiver = receiver().answer(503);
  private Webhooks webhooks;
  private String id;

  @Test
  void minuteOfOutageLosesNoEventAndJitterSpreadsTheRetries() {
    start(LOCAL);
    List<Run<Integer>> runs = publish(20);
    assertThat(runs.stream().map(run -> run.status().dueAt()).distinct())
        .hasSizeGreaterThan(10)
        .allSatisfy(
            due -> assertThat(due).isBetween(test.now().plusSeconds(4), test.now().plusSeconds(6)));

    test.advance(ofMinutes(1));
    receiver.answer(200);
    test.advance(ofMinutes(5));

    assertThat(runs).allMatch(run -> run.status().state() == RunState.SUCCEEDED);
    assertThat(disabled()).isEmpty();
  }

  @Test
  void deliveryIsTriedForAboutThreeDays() {
    start(LOCAL);
    Instant start = test.now();
    Run<Integer> run = publish(1).get(0);

    test.advance(ofDays(4));

    assertThat(run.status().state()).isEqualTo(RunState.FAILED);
    assertThat(receiver.requests()).hasSize(24);
    assertThat(Duration.between(start, run.status().endedAt().orElseThrow()))
        .isBetween(ofHours(57), ofHours(86));
  }

  @Test
  void retryIsASetting() {
    start(LOCAL.withRetry(Retry.exponential(ofSeconds(1), ofSeconds(60)).attempts(5)));
    long start = test.now().getEpochSecond();
    publish(1);

    test.advance(ofMinutes(10));

    assertThat(receiver.requests())
        .extracting(each -> Long.parseLong(each.header("webhook-timestamp")) - start)
        .containsExactly(0L, 1L, 3L, 7L, 15L);
  }

  @Test
  void dayOfFailureDisablesAndLaterEventsAreKeptForAReplay() {
    start(ONE_ATTEMPT);
    publish(60);
    test.advance(ofDays(1).minusSeconds(1));
    publish(1);
    assertThat(disabled()).isEmpty();
    test.advance(ofSeconds(1));
    publish(1);
    assertThat(disabled()).contains(Disabled.FAILING);

    Run<Integer> kept = publish(1).get(0);
    assertThat(kept.status().state()).isEqualTo(RunState.FAILED);
    assertThat(receiver.requests()).hasSize(62);

    receiver.answer(200);
    webhooks.subscriptions().enable(id);
    assertThat(webhooks.replay(id)).isEqualTo(63);
    test.runUntilIdle();
    assertThat(kept.status().state()).isEqualTo(RunState.SUCCEEDED);
  }

  @Test
  void dayOfFailureAlsoNeedsFiftyAttempts() {
    start(ONE_ATTEMPT);
    publish(1);
    test.advance(ofDays(2));
    publish(48);
    assertThat(disabled()).isEmpty();
    publish(1);
    assertThat(disabled()).contains(Disabled.FAILING);
  }

  @ParameterizedTest
  @ValueSource(strings = {"success", "enable", "new URL", "earlier release"})
  void periodIsASettingAndStartsAgainAfter(String event) {
    start(ONE_ATTEMPT.withFailurePeriod(ofHours(1)).withFailureLimit(2));
    publish(2);
    test.advance(ofMinutes(30));
    switch (event) {
      case "success" -> {
        receiver.answer(200);
        publish(1);
        receiver.answer(503);
      }
      case "enable" -> webhooks.subscriptions().enable(id);
      case "new URL" -> webhooks.subscriptions().change(id, to -> to.withUrl(to.url() + "2"));
      default -> rewriteTheLogAsAnEarlierReleaseDoes();
    }

    publish(2);
    test.advance(ofMinutes(59));
    publish(1);
    assertThat(disabled()).isEmpty();
    test.advance(ofMinutes(1));
    webhooks.subscriptions().change(id, to -> to.withEvents("a"));
    publish(1);
    assertThat(disabled()).contains(Disabled.FAILING);
  }

  @Test
  void eventsPassAFailingSubscriptionByWhenTheyAreNotWanted() {
    start(ONE_ATTEMPT.withFailureLimit(1));
    publish(1);
    Webhooks discarding = on(test.errand(), LOCAL.withEventsKeptWhileFailing(false));

    assertThat(discarding.publish(event("a", "1"))).isEmpty();
    assertThat(webhooks.publish(event("a", "2"))).hasSize(1);
    assertThat(webhooks.subscriptions().disable(id).disabled()).contains(Disabled.BY_REQUEST);
    assertThat(webhooks.publish(event("a", "3"))).isEmpty();
  }

  @Test
  void eventsPassAGoneEndpointBy() {
    receiver.answer(410);
    start(LOCAL);
    publish(1);

    assertThat(webhooks.publish(event("a", "1"))).isEmpty();
  }

  private void start(WebhookSettings settings) {
    webhooks = delivering(test.errand(), settings.withClock(test.timeSource()));
    id = subscribe(webhooks, receiver.url(), "*");
  }

  private List<Run<Integer>> publish(int events) {
    List<Run<Integer>> runs = range(0, events).mapToObj(i -> publishOne(webhooks, "a")).toList();
    test.runUntilIdle();
    return runs;
  }

  private Optional<Disabled> disabled() {
    return webhooks.subscriptions().get(id).orElseThrow().disabled();
  }

  private void rewriteTheLogAsAnEarlierReleaseDoes() {
    test.errand()
        .documents("errand.webhooks.log." + Math.floorMod(id.hashCode(), 16))
        .update(id, head -> head.map(json -> json.replaceFirst("\"failingSince\":\\d+,", "")));
  }
}
