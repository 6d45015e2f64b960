package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static dev.errand.testkit.contract.Gates.slots;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import dev.errand.spi.WorkerSpec;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** How long ended runs stay, and what can be done with dead letters. */
abstract class RetentionGroup extends StoreGroup {
  RetentionGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void endedRunIsGoneWithItsKeyAfterTheRetention() {
    String succeeded = submit(run().key("k"));
    Session worker = worker();
    worker.succeed(worker.claimOnly(succeeded));
    String cancelled = submit(run());
    store.runs().cancel(cancelled);

    clock.advance(RETENTION - 1);
    worker.catchUp();
    assertThat(List.of(state(succeeded), state(cancelled))).containsExactly(SUCCEEDED, CANCELLED);
    clock.advance(2);

    assertThat(List.of(succeeded, cancelled)).allMatch(this::isGone);
    assertThat(store.runs().find(TASK, "k")).isEmpty();
    assertThat(store.runs().cancel(succeeded)).isEqualTo(Change.GONE);
  }

  @Test
  void runIsRetainedByTheSettingsOfTheClientThatEndsIt() {
    String id = submit(run());
    open(namespace, 3 * RETENTION, 0).runs().cancel(id);

    clock.advance(2 * RETENTION);
    worker().catchUp();
    assertThat(state(id)).isEqualTo(CANCELLED);
    clock.advance(RETENTION + 1);
    assertThat(isGone(id)).isTrue();
  }

  @Test
  void outcomeStaysForAsLongAsItsKeyIsUnique() {
    String id = submit(run().key("k").uniqueFor(3 * RETENTION));
    Session worker = worker();
    worker.succeed(worker.claimOnly(id));

    clock.advance(3 * RETENTION - 1);
    worker.catchUp();
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
    assertThat(text(read(id).result())).isEqualTo("result");
    clock.advance(2);
    assertThat(isGone(id)).isTrue();
  }

  @Test
  void keyUsedAgainDoesNotExpireWithItsOldRun() {
    String old = submit(run().key("k"));
    Session worker = worker();
    worker.succeed(worker.claimOnly(old));
    clock.advance(RETENTION - 1);
    String id = submit(run().key("k"));

    clock.advance(2 * RETENTION);
    worker.catchUp();

    assertThat(isGone(old)).isTrue();
    assertThat(store.runs().find(TASK, "k")).contains(id);
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
  }

  @Test
  void cancelledAttemptThatOutlastsTheRetentionStillFreesWhatItHolds() {
    String id = submit(run().key("k").gates(slots("g", 1)));
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    store.runs().cancel(id);
    clock.advance(2 * RETENTION);
    worker.catchUp();
    String sameKey = submit(run().key("k"));
    String sameGate = submit(run().gates(slots("g", 1)));

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(worker.claimIds()).containsExactlyInAnyOrder(sameKey, sameGate);
  }

  @Test
  void deadLetterStaysUntilItIsPurged() {
    String id = deadLetter(run().key("k"));
    clock.advance(10 * YEAR);
    worker().catchUp();
    assertThat(state(id)).isEqualTo(FAILED);

    assertThat(store.deadLetters().purge(List.of(id))).containsExactly(Change.DONE);

    assertThat(isGone(id)).isTrue();
    assertThat(store.runs().find(TASK, "k")).isEmpty();
    assertThat(store.deadLetters().count()).isZero();
  }

  @Test
  void deadLetterIsGoneAfterItsOwnRetention() {
    String id = submit(run());
    Session worker = briefWorker();
    worker.fail(worker.claimOnly(id));

    clock.advance(10 * MINUTE - 1);
    worker.catchUp();
    assertThat(state(id)).isEqualTo(FAILED);
    clock.advance(2);
    assertThat(isGone(id)).isTrue();
    assertThat(store.deadLetters().replay(List.of(id))).containsExactly(Change.GONE);
    worker.catchUp();
    assertThat(store.deadLetters().count()).isZero();
    assertThat(store.deadLetters().list(DeadLetterStore.Position.START, 10)).isEmpty();
  }

  @Test
  void replayedRunIsNotDeletedByItsOldRetention() {
    String id = submit(run());
    Session worker = briefWorker();
    worker.fail(worker.claimOnly(id));
    store.deadLetters().replay(List.of(id));

    clock.advance(HOUR);

    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void deadLettersAreListedByEndingAndThenIdFromAnyPosition() {
    List<String> ids = submitMany(4, draft -> draft);
    Session worker = worker();
    List<Claim> claims = worker.claimAll();
    worker.fail(claims.get(3));
    clock.advance(1);
    List.of(2, 0, 1).forEach(i -> worker.fail(claims.get(i)));
    DeadLetterStore letters = store.deadLetters();

    List<DeadLetterStore.Position> page = letters.list(DeadLetterStore.Position.START, 2);
    letters.purge(List.of(ids.get(0)));

    assertThat(page)
        .containsExactly(
            new DeadLetterStore.Position(now() - 1, ids.get(3)),
            new DeadLetterStore.Position(now(), ids.get(0)));
    assertThat(letters.list(page.get(1), 10))
        .extracting(DeadLetterStore.Position::id)
        .containsExactly(ids.get(1), ids.get(2));
    assertThat(letters.count()).isEqualTo(3);
  }

  @Test
  void replayReopensTheSameRunAndKeepsItsErrors() {
    String id = deadLetter(run().key("k").payload("kept").expiresAfter(MINUTE));
    clock.advance(HOUR);

    assertThat(store.deadLetters().replay(List.of(id, id)))
        .containsExactly(Change.DONE, Change.WRONG_STATE);

    assertThat(read(id))
        .extracting(
            StoredRun::state,
            StoredRun::attempts,
            StoredRun::dueAt,
            StoredRun::endedAt,
            StoredRun::reason)
        .containsExactly(QUEUED, 0, now(), 0L, "");
    assertThat(read(id).errors()).containsExactly(bytes("fatal"));
    assertThat(store.deadLetters().count()).isZero();
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
    assertThat(text(worker().claimOnly(id).payload())).isEqualTo("kept");
  }

  @Test
  void replayIsRefusedWhileAnotherRunHoldsTheKey() {
    String id = deadLetter(run().key("k"));
    String holder = submit(run().key("k"));

    assertThat(store.deadLetters().replay(List.of(id))).containsExactly(Change.KEY_TAKEN);

    store.runs().cancel(holder);
    assertThat(store.deadLetters().replay(List.of(id))).containsExactly(Change.DONE);
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
  }

  @Test
  void replayedRunPassesItsGatesAgain() {
    String id = deadLetter(run().gates(slots("g", 1)));
    Session worker = worker();
    Claim holder = worker.claimOnly(submit(run().gates(slots("g", 1))));

    store.deadLetters().replay(List.of(id));

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(holder);
    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void onlyDeadLettersAreReplayedOrPurged() {
    String id = submit(run());
    List<String> ids = List.of(id, run().id());

    assertThat(store.deadLetters().replay(ids)).containsExactly(Change.WRONG_STATE, Change.GONE);
    assertThat(store.deadLetters().purge(ids)).containsExactly(Change.WRONG_STATE, Change.GONE);
    assertThat(state(id)).isEqualTo(QUEUED);
  }

  @Test
  void purgeFreesAUniqueKeyButLeavesANewerRunsKey() {
    String unique = deadLetter(run().key("unique").uniqueFor(YEAR));
    String old = deadLetter(run().key("reused"));
    String newer = submit(run().key("reused"));

    store.deadLetters().purge(List.of(unique, old));

    assertThat(offer(run().key("unique")).disposition()).isEqualTo(ACCEPTED);
    assertThat(offer(run().key("reused"))).isEqualTo(new Receipt(newer, DUPLICATE));
  }

  /** A worker whose dead letters stay for ten minutes. */
  private Session briefWorker() {
    return register(
        open(namespace, RETENTION, 10 * MINUTE),
        new WorkerSpec(List.of(QUEUE), Set.of(TASK), YEAR));
  }
}
