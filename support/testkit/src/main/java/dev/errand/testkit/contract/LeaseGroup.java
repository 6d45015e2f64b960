package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Notice;
import dev.errand.spi.WorkerSpec;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Leases, lost workers, and runs that no worker knows. */
abstract class LeaseGroup extends StoreGroup {
  LeaseGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void sessionClaimsNothingBeforeItsFirstHeartbeat() {
    String id = submit(run());
    Session worker = new Session(store, new WorkerSpec(List.of(QUEUE), Set.of(TASK), LEASE));

    Exchange.Reply reply = worker.exchange(List.of(), 1);

    assertThat(reply.registered()).isFalse();
    assertThat(reply.claims()).isEmpty();
    assertThat(store.workers().live()).isEmpty();
    worker.heartbeat();
    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void liveWorkersAreListedByTheirLastDescription() {
    mortalWorker().raw().heartbeat(bytes("mortal"));
    Session lasting = worker();
    lasting.raw().heartbeat(bytes("lasting"));
    assertThat(store.workers().live()).containsExactlyInAnyOrder(bytes("mortal"), bytes("lasting"));

    outliveLease();
    assertThat(store.workers().live()).containsExactly(bytes("lasting"));
    lasting.raw().leave();
    assertThat(store.workers().live()).isEmpty();
  }

  @Test
  void everyRequestRenewsTheLease() {
    Session holder = mortalWorker();
    Claim claim = holder.claimOnly(submit(run()));
    Session rival = worker();

    for (int i = 0; i < 6; i++) {
      clock.advance(LEASE - 1);
      assertThat(rival.claimAll()).isEmpty();
      if (i % 2 == 0) {
        holder.heartbeat();
      } else {
        holder.catchUp();
      }
    }

    assertThat(holder.succeed(claim)).contains(SUCCEEDED);
  }

  @Test
  void runOfALostWorkerGoesToAnotherWithNoAttemptUsed() {
    String id = submit(run());
    Claim lost = mortalWorker().claimOnly(id);
    outliveLease();

    Claim claim = worker().claimOnly(id);

    assertThat(claim.attempt()).isEqualTo(1);
    assertThat(claim.alone()).isFalse();
    assertThat(claim.token()).isNotEqualTo(lost.token());
  }

  @Test
  void nothingIsTakenBackUnlessTheExchangeAsks() {
    String id = submit(run());
    mortalWorker().claimOnly(id);
    outliveLease();

    Exchange.Reply reply =
        worker().send(new Exchange(List.of(), List.of(), List.of(1), 0, true, false));

    assertThat(reply.claims()).isEmpty();
    assertThat(state(id)).isEqualTo(RUNNING);
  }

  @Test
  void thawedWorkerChangesNothingAndCanRegisterAgain() {
    String id = submit(run());
    Session frozen = mortalWorker();
    Claim stale = frozen.claimOnly(id);
    outliveLease();
    Session other = worker();
    Claim claim = other.claimOnly(id);
    String next = submit(run());

    Exchange.Reply reply = frozen.exchange(List.of(Session.retrial(stale, 0)), 1);

    assertThat(reply.settled()).containsExactly(Optional.empty());
    assertThat(reply.registered()).isFalse();
    assertThat(reply.claims()).isEmpty();
    assertThat(other.succeed(claim)).contains(SUCCEEDED);
    assertThat(frozen.heartbeat().held()).isEmpty();
    assertThat(frozen.claimIds()).containsExactly(next);
  }

  @Test
  void leavingGivesUpWhatIsHeld() {
    String id = submit(run());
    for (int i = 0; i < 2; i++) {
      Session leaver = worker();
      leaver.claimOnly(id);
      leaver.raw().leave();
    }

    assertThat(worker().claimOnly(id))
        .extracting(Claim::attempt, Claim::alone)
        .containsExactly(1, true);
  }

  @Test
  void cancelledAttemptOfALostWorkerStaysCancelled() {
    String id = submit(run().key("k"));
    mortalWorker().claimOnly(id);
    store.runs().cancel(id);
    String next = submit(run().key("k"));
    outliveLease();

    assertThat(worker().claimIds()).containsExactly(next);
    assertEnded(id, CANCELLED, CancelReason.REQUESTED);
  }

  @Test
  void runThatLostTwoWorkersIsClaimedAloneByAnEmptyHandedOne() {
    String suspect = submit(run());
    loseWorkers(2);
    Session busy = worker();
    busy.catchUp();
    List<String> plain = submitMany(2, draft -> draft);

    Exchange.Reply refused =
        busy.send(new Exchange(List.of(), List.of(), List.of(1), 0, false, true));
    Exchange.Reply given = worker().exchange(List.of(), 10);

    assertThat(refused.loneRunWaits()).isTrue();
    assertThat(refused.claims()).extracting(Claim::id).doesNotContain(suspect);
    assertThat(given.claims())
        .extracting(Claim::id, Claim::alone)
        .containsExactly(tuple(suspect, true));
    assertThat(busy.exchange(List.of(), 10).loneRunWaits()).isFalse();
    assertThat(busy.heartbeat().held()).containsExactlyInAnyOrderElementsOf(plain);
  }

  @Test
  void runThatLostFiveWorkersIsADeadLetter() {
    String id = submit(run());
    loseWorkers(4);
    Session worker = worker();
    worker.catchUp();
    assertThat(state(id)).isEqualTo(QUEUED);

    loseWorkers(1);

    assertThat(worker.claimAll()).isEmpty();
    assertEnded(id, FAILED, FailureReason.WORKERS_LOST);
    assertThat(read(id).attempts()).isZero();
    assertThat(store.deadLetters().count()).isEqualTo(1);
  }

  @Test
  void replayForgetsTheLostWorkers() {
    String id = submit(run());
    loseWorkers(5);
    Session worker = worker();
    worker.catchUp();

    store.deadLetters().replay(List.of(id));

    assertThat(worker.claimOnly(id).alone()).isFalse();
  }

  @Test
  void runsThatSharedWorkersWithAPoisonRunSucceed() {
    String poison = submit(run());
    List<String> healthy = submitMany(20, draft -> draft);

    for (int round = 0; round < 30; round++) {
      Session worker = mortalWorker();
      worker.catchUp();
      List<Claim> claims = worker.claimAll();
      if (claims.stream().noneMatch(claim -> claim.id().equals(poison))) {
        claims.forEach(worker::succeed);
      }
      outliveLease();
    }

    assertEnded(poison, FAILED, FailureReason.WORKERS_LOST);
    assertThat(healthy.stream().map(this::state)).containsOnly(SUCCEEDED);
  }

  @Test
  void twentyThousandRunsOfALostWorkerComeBackInBoundedSteps() {
    List<String> ids = submitMany(20_000, draft -> draft);
    assertThat(mortalWorker().claimAll()).hasSize(20_000);
    outliveLease();
    Session worker = worker();

    Exchange.Reply first = worker.exchange(List.of(), 0);

    assertThat(queue().queued()).isBetween(1L, 10_000L);
    assertThat(first.nextAt()).isEqualTo(first.now());
    worker.catchUp();
    assertThat(worker.claimIds()).isEqualTo(ids);
  }

  @Test
  void unknownTaskIsLeftForAnotherWorker() {
    List<String> unknown = submitMany(1_500, draft -> draft.task("new").priority(9));
    String known = submit(run());

    assertThat(worker().claimIds()).containsExactly(known);
    assertThat(worker(List.of(QUEUE), "new").claimIds()).isEqualTo(unknown);
  }

  @Test
  void runWithNoTakerForAnHourIsADeadLetter() {
    String id = submit(run().task("unknown").payload("kept"));
    Session worker = worker();

    clock.advance(HOUR - 1);
    worker.heartbeat();
    assertThat(state(id)).isEqualTo(QUEUED);
    clock.advance(2);
    worker.heartbeat();

    assertEnded(id, FAILED, FailureReason.UNKNOWN_TASK);
    assertThat(text(read(id).payload())).isEqualTo("kept");
  }

  @Test
  void hourWithNoTakerDoesNotCountTimeWithNoWorkerOrBeforeTheRunWasDue() {
    String old = submit(run().task("unknown"));
    clock.advance(YEAR);
    Session worker = worker();
    assertThat(state(old)).isEqualTo(QUEUED);

    clock.advance(HOUR - MINUTE);
    String young = submit(run().task("unknown"));
    clock.advance(2 * MINUTE);
    worker.heartbeat();

    assertThat(state(old)).isEqualTo(FAILED);
    assertThat(state(young)).isEqualTo(QUEUED);
  }

  @Test
  void runIsKeptWhileALiveWorkerOnItsQueueKnowsItsTask() {
    String id = submit(run().task("rare"));
    Session stranger = worker();
    Session taker = worker(List.of(QUEUE), "rare");

    for (int i = 0; i < 3; i++) {
      clock.advance(HOUR);
      stranger.heartbeat();
      taker.heartbeat();
    }

    assertThat(taker.claimIds()).containsExactly(id);
  }

  @Test
  void storeGivesNoticeOfWhatNoSettlementAccountsFor() {
    String lost = submit(run());
    mortalWorker().claimOnly(lost);
    String expired = submit(run().expiresAfter(SECOND));
    String unknown = submit(run().task("unknown"));
    Session worker = worker();
    clock.advance(HOUR + 1);

    assertThat(worker.exchange(List.of(), 0).notices())
        .containsExactlyInAnyOrder(
            new Notice(lost, TASK, QUEUE, QUEUED, ""),
            new Notice(expired, TASK, QUEUE, CANCELLED, CancelReason.EXPIRED.name()));
    assertThat(worker.heartbeat().notices())
        .containsExactly(
            new Notice(unknown, "unknown", QUEUE, FAILED, FailureReason.UNKNOWN_TASK.name()));
    assertThat(worker.exchange(List.of(), 0).notices()).isEmpty();
  }

  /** Each of these workers claims what there is, and dies. */
  private void loseWorkers(int count) {
    for (int i = 0; i < count; i++) {
      assertThat(mortalWorker().claimAll()).isNotEmpty();
      outliveLease();
    }
  }
}
