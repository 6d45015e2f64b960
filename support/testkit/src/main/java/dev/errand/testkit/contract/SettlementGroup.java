package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static dev.errand.testkit.contract.Gates.rate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Gate;
import dev.errand.spi.Settlement;
import dev.errand.spi.StoredRun;
import dev.errand.spi.WorkerSession;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Claims, each way that one ends, and the tokens that fence them. */
abstract class SettlementGroup extends StoreGroup {
  SettlementGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void claimDescribesTheRunAndMarksItRunning() {
    long due = now();
    String id = submit(run().key("k").options("options").payload("body"));
    clock.advance(SECOND);

    Claim claim = worker().claimOnly(id);

    assertThat(claim)
        .usingRecursiveComparison()
        .isEqualTo(
            new Claim(
                id,
                claim.token(),
                TASK,
                QUEUE,
                "k",
                1,
                due,
                false,
                false,
                bytes("options"),
                bytes("body")));
    assertThat(claim.token()).isNotEqualTo(Settlement.ANY_TOKEN);
    assertThat(read(id))
        .extracting(StoredRun::state, StoredRun::attempts, StoredRun::startedAt)
        .containsExactly(RUNNING, 1, now());
  }

  @Test
  void competingWorkersNeverShareARun() throws Exception {
    List<String> ids = submitMany(400, draft -> draft);

    List<List<String>> claimed =
        Waits.together(
            4,
            thread -> {
              Session worker = worker();
              return Stream.generate(() -> worker.claim(7))
                  .takeWhile(claims -> !claims.isEmpty())
                  .flatMap(List::stream)
                  .map(Claim::id)
                  .toList();
            });

    assertThat(claimed.stream().flatMap(List::stream).sorted().toList()).isEqualTo(ids);
  }

  @Test
  void successStoresTheResult() {
    String id = submit(run());
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    clock.advance(SECOND);

    assertThat(worker.succeed(claim)).contains(SUCCEEDED);

    assertThat(read(id))
        .extracting(StoredRun::attempts, StoredRun::endedAt, StoredRun::reason, StoredRun::result)
        .containsExactly(1, now(), "", bytes("result"));
    assertThat(worker.heartbeat().held()).isEmpty();
  }

  @Test
  void retryIsDueAfterItsDelayAsTheNextAttempt() {
    String id = submit(run());
    Session worker = worker();

    assertThat(worker.retry(worker.claimOnly(id), MINUTE)).contains(SCHEDULED);

    assertThat(read(id).attempts()).isEqualTo(1);
    clock.advance(MINUTE - 1);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(1);
    assertThat(worker.claimOnly(id))
        .extracting(Claim::attempt, Claim::dueAt)
        .containsExactly(2, now());
  }

  @Test
  void lastTenErrorsAreKeptOldestFirst() {
    String id = submit(run());
    Session worker = worker();
    for (int i = 0; i < 12; i++) {
      worker.retry(worker.claimOnly(id), 0);
    }

    assertThat(read(id).errors().stream().map(Bytes::text))
        .containsExactlyElementsOf(
            IntStream.rangeClosed(3, 12).mapToObj(i -> "error " + i).toList());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void failureCountsTheAttemptOnlyIfTheHandlerWasCalled(boolean attempted) {
    String id = submit(run().payload("kept"));
    Session worker = worker();
    long token = worker.claimOnly(id).token();

    worker.settle(
        new Settlement.Failed(id, token, FailureReason.NOT_RETRYABLE, bytes("why"), attempted));

    assertEnded(id, FAILED, FailureReason.NOT_RETRYABLE);
    assertThat(read(id).attempts()).isEqualTo(attempted ? 1 : 0);
    assertThat(read(id).errors()).containsExactly(bytes("why"));
    assertThat(text(read(id).payload())).isEqualTo("kept");
  }

  @Test
  void releasedRunGoesBackToItsPlaceWithNoAttemptUsed() {
    String first = submit(run());
    clock.advance(SECOND);
    String second = submit(run());
    Session worker = worker();
    clock.advance(SECOND);

    assertThat(worker.release(worker.claimNext(), 0)).contains(QUEUED);

    assertThat(read(first).attempts()).isZero();
    assertThat(worker.claimAll())
        .extracting(Claim::id, Claim::attempt)
        .containsExactly(tuple(first, 1), tuple(second, 1));
  }

  @Test
  void releasedRunWithADelayIsDueLater() {
    String id = submit(run());
    Session worker = worker();

    assertThat(worker.release(worker.claimOnly(id), MINUTE)).contains(SCHEDULED);

    assertThat(worker.claimAll()).isEmpty();
    clock.advance(MINUTE);
    assertThat(worker.claimOnly(id).attempt()).isEqualTo(1);
  }

  @Test
  void droppedRunKeepsTheMessageAndUsesNoAttempt() {
    String id = submit(run());
    Session worker = worker();

    worker.settle(new Settlement.Dropped(id, worker.claimOnly(id).token(), bytes("why")));

    assertEnded(id, CANCELLED, CancelReason.DROPPED);
    assertThat(read(id))
        .extracting(StoredRun::attempts, StoredRun::result)
        .containsExactly(0, bytes("why"));
  }

  @Test
  void oneExchangeSettlesInOrderAndClaims() {
    List<String> ids = submitMany(3, draft -> draft);
    Session worker = worker();
    List<Claim> claims = worker.claim(2);

    Exchange.Reply reply =
        worker.exchange(
            List.of(
                Session.retrial(claims.get(1), SECOND),
                new Settlement.Released(run().id(), 1, 0),
                Session.success(claims.get(0))),
            5);

    assertThat(reply.settled())
        .containsExactly(Optional.of(SCHEDULED), Optional.empty(), Optional.of(SUCCEEDED));
    assertThat(reply.claims()).extracting(Claim::id).containsExactly(ids.get(2));
  }

  @Test
  void largestExchangeIsTakenWhole() {
    submitMany(2 * Exchange.MOST, draft -> draft);
    Session worker = worker();
    List<Settlement> all = worker.claim(Exchange.MOST).stream().map(Session::success).toList();

    Exchange.Reply reply = worker.exchange(all, Exchange.MOST);

    assertThat(reply.settled()).hasSize(Exchange.MOST).containsOnly(Optional.of(SUCCEEDED));
    assertThat(reply.claims()).hasSize(Exchange.MOST);
  }

  @Test
  void tokenOfAnEarlierClaimChangesNothing() {
    String id = submit(run());
    Session worker = worker();
    Claim stale = worker.claimOnly(id);
    worker.release(stale, 0);
    Claim fresh = worker.claimOnly(id);

    worker.report(stale, "late");
    assertThat(worker.succeed(stale)).isEmpty();
    assertThat(worker.retry(stale, 0)).isEmpty();
    assertThat(worker.fail(stale)).isEmpty();
    assertThat(worker.release(stale, 0)).isEmpty();

    assertThat(read(id).progress()).isEmpty();
    assertThat(read(id).errors()).isEmpty();
    assertThat(worker.succeed(fresh)).contains(SUCCEEDED);
  }

  @Test
  void tokenFromBeforeAReplayChangesNothing() {
    String id = submit(run());
    Session worker = worker();
    Claim stale = worker.claimOnly(id);
    worker.fail(stale);
    store.deadLetters().replay(List.of(id));
    worker.claimOnly(id);

    assertThat(worker.succeed(stale)).isEmpty();
    assertThat(state(id)).isEqualTo(RUNNING);
  }

  @Test
  void onlyTheHolderCanSettleWhateverTheToken() {
    String id = submit(run());
    Session holder = worker();
    Claim claim = holder.claimOnly(id);
    Settlement handBack = new Settlement.Released(id, Settlement.ANY_TOKEN, 0);

    assertThat(worker().succeed(claim)).isEmpty();
    assertThat(worker().settle(handBack)).isEmpty();
    assertThat(holder.settle(handBack)).contains(QUEUED);
  }

  @Test
  void repeatedExchangeSettlesOnceAndHidesNoClaim() {
    String id = submit(run());
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    submitMany(4, draft -> draft);
    Exchange request =
        new Exchange(List.of(), List.of(Session.retrial(claim, MINUTE)), List.of(2), 0, true, true);

    Set<String> claimed = new HashSet<>();
    for (int sending = 0; sending < 2; sending++) {
      worker.send(request).claims().forEach(each -> claimed.add(each.id()));
    }

    assertThat(read(id).errors()).hasSize(1);
    assertThat(read(id).attempts()).isEqualTo(1);
    assertThat(worker.heartbeat().held()).isNotEmpty().isEqualTo(claimed);
  }

  @Test
  void progressBelongsToTheLatestAttempt() {
    String id = submit(run());
    Session worker = worker();
    Claim first = worker.claimOnly(id);
    worker.report(first, "half");
    assertThat(text(read(id).progress())).isEqualTo("half");
    worker.retry(first, 0);

    Claim second = worker.claimOnly(id);
    assertThat(read(id).progress()).isEmpty();
    Exchange.Report last = new Exchange.Report(id, second.token(), bytes("all"));
    worker.send(
        new Exchange(List.of(last), List.of(Session.success(second)), List.of(0), 0, true, true));

    assertThat(text(read(id).progress())).isEqualTo("all");
  }

  @Test
  void cancelledAttemptIsListedAsStoppedAndItsOutcomeDiscarded() {
    List<String> ids = submitMany(2, draft -> draft);
    Session worker = worker();
    Claim claim = worker.claimAll().get(0);

    assertThat(store.runs().cancel(claim.id())).isEqualTo(Change.DONE);

    assertThat(worker.heartbeat())
        .extracting(WorkerSession.Holdings::held, WorkerSession.Holdings::stopped)
        .containsExactly(Set.copyOf(ids), Set.of(claim.id()));
    assertThat(worker.succeed(claim)).isEmpty();
    assertEnded(claim.id(), CANCELLED, CancelReason.REQUESTED);
    assertThat(worker.heartbeat())
        .extracting(WorkerSession.Holdings::held, WorkerSession.Holdings::stopped)
        .containsExactly(Set.of(ids.get(1)), Set.of());
  }

  @Test
  void queueIsDrainedOnlyWhenNothingIsDueRunningOrBetweenAttempts() {
    Session worker = worker();
    submit(run().delay(YEAR));
    submit(run().task("another"));
    submit(run().queue("other"));
    assertThat(worker.raw().isDrained()).isTrue();

    String id = submit(run().delay(SECOND));
    clock.advance(SECOND);
    assertThat(worker.raw().isDrained()).as("due").isFalse();
    Session other = worker();
    Claim claim = other.claimOnly(id);
    assertThat(worker.raw().isDrained()).as("running").isFalse();
    other.retry(claim, MINUTE);
    assertThat(worker.raw().isDrained()).as("between attempts").isFalse();
    store.runs().cancel(id);
    assertThat(worker.raw().isDrained()).isTrue();
  }

  @Test
  void queueIsNotDrainedWhileARunWaitsForALimit() {
    Gate gate = rate("g", 1, HOUR, 1);
    submitMany(2, draft -> draft.gates(gate));
    Session worker = worker();
    worker.succeed(worker.claimNext());

    assertThat(worker.claimAll()).isEmpty();
    assertThat(worker.raw().isDrained()).isFalse();
  }
}
