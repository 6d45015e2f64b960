package dev.errand.webhooks;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.admin.Page;
import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds on every backend. A second client stands for another process. */
abstract class WebhooksContract extends Scene {
  final Errand errand = connect();
  final Receiver receiver = receiver();

  @Test
  void changeOfASubscriptionAppliesToTheNextPublishOfAnotherClient() {
    Subscriptions subscriptions = on(errand, LOCAL).subscriptions();
    Webhooks other = on(connect(), LOCAL);
    assertThat(other.publish(event("order.paid", "0"))).isEmpty();

    IssuedSecret created = subscriptions.add(Endpoint.of(receiver.url(), "order.*"));
    String id = created.subscription().id();
    assertThat(other.subscriptions().list()).containsExactly(created.subscription());
    assertThat(other.publish(event("order.paid", "1"))).hasSize(1);

    subscriptions.change(id, endpoint -> endpoint.withEvents("user.*"));
    assertThat(other.publish(event("order.paid", "2"))).isEmpty();
    assertThat(other.publish(event("user.added", "3"))).hasSize(1);

    assertThat(subscriptions.disable(id).disabled()).contains(Disabled.BY_REQUEST);
    assertThat(other.publish(event("user.added", "4"))).isEmpty();
    subscriptions.enable(id);
    assertThat(other.publish(event("user.added", "5"))).hasSize(1);

    assertThat(subscriptions.remove(id)).isTrue();
    assertThat(subscriptions.remove(id)).isFalse();
    assertThat(other.publish(event("user.added", "6"))).isEmpty();
    assertThat(other.subscriptions().get(id)).isEmpty();
    assertThatExceptionOfType(NoSuchElementException.class)
        .isThrownBy(() -> subscriptions.enable(id));
  }

  @Test
  void eventReachesEachMatchingSubscriptionOnceThoughItIsPublishedAgain() throws Exception {
    Webhooks webhooks = on(errand, LOCAL);
    Receiver all = receiver();
    Receiver users = receiver();
    subscribe(webhooks, receiver.url(), "order.*", "order.paid");
    subscribe(webhooks, all.url(), "*");
    subscribe(webhooks, users.url(), "user.*");

    List<Run<Integer>> first = webhooks.publish(event("order.paid", "a"));
    List<Run<Integer>> before = webhooks.publish(event("order.paid", "a"));
    Webhooks other = delivering(connect(), LOCAL);
    awaitAll(first);
    List<Run<Integer>> after = other.publish(event("order.paid", "a"));
    awaitAll(other.publish(event("order.paid", "b")));

    assertThat(List.of(before, after))
        .allSatisfy(
            runs ->
                assertThat(runs)
                    .extracting(Run::disposition)
                    .containsExactly(Disposition.DUPLICATE, Disposition.DUPLICATE));
    assertThat(receiver.ids()).containsExactly("a", "b");
    assertThat(all.ids()).containsExactly("a", "b");
    assertThat(users.ids()).isEmpty();
  }

  @Test
  void standardLibraryVerifiesDeliveriesBeforeDuringAndAfterARotation() throws Exception {
    Webhooks webhooks = delivering(errand, LOCAL);
    Subscriptions subscriptions = on(connect(), LOCAL).subscriptions();
    IssuedSecret old = subscriptions.add(Endpoint.of(receiver.url(), "*"));
    String id = old.subscription().id();
    WebhookEvent event =
        WebhookEvent.ofJson("order.paid", "{\"sum\": 0.10, \"name\": \"Žofia 😀\"}");

    awaitAll(webhooks.publish(event));
    String fresh = subscriptions.rotate(id).secret();
    publishOne(webhooks, "order.paid").await(LONG);
    subscriptions.revokeOldSecrets(id);
    publishOne(webhooks, "order.paid").await(LONG);

    assertThat(receiver.requests())
        .extracting(each -> each.isVerifiedBy(old.secret()), each -> each.isVerifiedBy(fresh))
        .containsExactly(tuple(true, false), tuple(true, true), tuple(false, true));
    assertThat(receiver.requests().get(0).text())
        .startsWith("{\"id\":\"" + event.id() + "\",\"type\":\"order.paid\",\"timestamp\":\"20")
        .endsWith("\"data\":{\"sum\": 0.10, \"name\": \"Žofia 😀\"}}");
    assertThat(receiver.last().header("Content-Type")).isEqualTo("application/json");
  }

  @Test
  void failedDeliveryIsADeadLetterThatArrivesWhenReplayed() throws Exception {
    Webhooks webhooks = delivering(errand, QUICK);
    String id = subscribe(webhooks, receiver.answer(500, "oops", Map.of()).url(), "a");
    subscribe(webhooks, receiver().answer(500).url(), "b");
    failureOf(publishOne(webhooks, "b"));
    Run<Integer> run = webhooks.publish(event("a", "e1")).get(0);
    assertThat(failureOf(run)).isEqualTo("The endpoint answered 500.");

    receiver.answer(200);
    assertThat(webhooks.replay(id)).isEqualTo(1);

    assertThat(errand.admin().run(run.id()).orElseThrow().await(LONG)).isEqualTo("200");
    assertThat(errand.admin().deadLetters().count()).isEqualTo(1);
    assertThat(receiver.ids()).containsExactly("e1", "e1", "e1");
    assertThat(on(connect(), LOCAL).deliveries().listFor(id, 10).items())
        .allMatch(each -> each.runId().equals(run.id()) && each.eventId().equals("e1"))
        .extracting(
            DeliveryAttempt::attempt, each -> each.status().getAsInt(), DeliveryAttempt::detail)
        .containsExactly(tuple(1, 200, ""), tuple(2, 500, "oops"), tuple(1, 500, "oops"));
  }

  @Test
  void failuresInARowDisableASubscriptionAndLoseNoDelivery() throws Exception {
    Webhooks webhooks = delivering(errand, QUICK.withFailureLimit(3));
    String id = subscribe(webhooks, receiver.answer(500).url(), "*");
    failureOf(publishOne(webhooks, "a"));
    receiver.answer(200);
    publishOne(webhooks, "a").await(LONG);
    receiver.answer(500);
    failureOf(publishOne(webhooks, "a"));
    assertThat(disabled(webhooks, id)).isEmpty();

    assertThat(failureOf(publishOne(webhooks, "a"))).contains("is disabled");
    assertThat(disabled(webhooks, id)).contains(Disabled.FAILING);
    assertThat(receiver.requests()).hasSize(6);
    assertThatExceptionOfType(ErrandException.class).isThrownBy(() -> webhooks.replay(id));

    webhooks.subscriptions().enable(id);
    failureOf(publishOne(webhooks, "a"));
    assertThat(disabled(webhooks, id)).isEmpty();
    receiver.answer(200);
    assertThat(webhooks.replay(id)).isEqualTo(4);
    eventually(() -> assertThat(receiver.requests()).hasSize(12));
  }

  @Test
  void goneDisablesASubscriptionAtOnce() throws Exception {
    Webhooks webhooks = delivering(errand, QUICK);
    String id = subscribe(webhooks, receiver.answer(410).url(), "*");

    assertThat(failureOf(publishOne(webhooks, "a"))).contains("410");

    assertThat(disabled(webhooks, id)).contains(Disabled.GONE);
    assertThat(receiver.requests()).hasSize(1);
  }

  @Test
  void waitingDeliveryFollowsAChangedUrlAndEndsWithADeletedSubscription() throws Exception {
    Webhooks webhooks = on(errand, LOCAL);
    Receiver moved = receiver();
    String changed = subscribe(webhooks, receiver.url(), "a");
    String deleted = subscribe(webhooks, receiver.url(), "b");
    Run<Integer> follows = publishOne(webhooks, "a");
    Run<Integer> ends = publishOne(webhooks, "b");

    webhooks.subscriptions().change(changed, endpoint -> endpoint.withUrl(moved.url()));
    webhooks.subscriptions().remove(deleted);
    delivering(connect(), LOCAL);

    assertThat(follows.await(LONG)).isEqualTo(204);
    assertThat(ends.outcome(LONG)).isInstanceOf(Outcome.Cancelled.class);
    assertThat(moved.requests()).hasSize(1);
    assertThat(receiver.requests()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 6})
  void hangingEndpointHoldsOnlyItsShareOfTheWorker(int share) throws Exception {
    Misbehaver hanging = closing(new Misbehaver(Misbehaver.HANG));
    network.own(hanging.port());
    WebhookSettings settings = share == 4 ? LOCAL : LOCAL.withEndpointConcurrency(share);
    Webhooks webhooks = delivering(errand, settings.withTimeout(Duration.ofHours(1)));
    subscribe(webhooks, hanging.url(), "*");
    subscribe(webhooks, receiver.url(), "*");

    webhooks.publishAll(range(0, 30).mapToObj(i -> event("a", "e" + i)).toList());

    eventually(() -> assertThat(receiver.ids()).hasSize(30));
    eventually(() -> assertThat(hanging.accepted()).isEqualTo(share));
  }

  @Test
  void logKeepsEveryAttemptOfSeveralWorkersUntilItsPeriodEnds() throws Exception {
    WebhookSettings settings = LOCAL.withRetry(Retry.none());
    Webhooks webhooks = delivering(errand, settings);
    delivering(connect(), settings);
    String id = subscribe(webhooks, receiver.url(), "*");
    List<WebhookEvent> events = range(0, 50).mapToObj(i -> event("a", "e" + i)).toList();

    awaitAll(webhooks.publishAll(events));
    later(Duration.ofDays(29)).prune();

    Page<DeliveryAttempt> page = webhooks.deliveries().listFor(id, 7);
    List<DeliveryAttempt> paged = new ArrayList<>(page.items());
    while (page.next().isPresent()) {
      page = webhooks.deliveries().listFor(id, 7, page.next().get());
      paged.addAll(page.items());
    }
    assertThat(paged)
        .isEqualTo(webhooks.deliveries().list(1000).items())
        .extracting(DeliveryAttempt::eventId)
        .containsExactlyInAnyOrderElementsOf(events.stream().map(WebhookEvent::id).toList());
    assertThat(errand.documents("errand.webhooks.log.pages").list()).hasSize(3);

    later(Duration.ofDays(31)).prune();

    assertThat(webhooks.deliveries().list(10).items()).isEmpty();
    assertThat(errand.documents("errand.webhooks.log.pages").list()).isEmpty();
  }

  private Webhooks later(Duration offset) {
    return on(errand, LOCAL.withClock(InstantSource.offset(InstantSource.system(), offset)));
  }

  private static Optional<Disabled> disabled(Webhooks webhooks, String id) {
    return webhooks.subscriptions().get(id).orElseThrow().disabled();
  }

  private static void awaitAll(List<Run<Integer>> runs) throws Exception {
    for (Run<Integer> run : runs) {
      run.await(LONG);
    }
  }
}
