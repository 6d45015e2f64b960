package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static dev.errand.Disposition.REPLACED;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys: duplicates, uniqueness after the ending, and replacement. */
abstract class KeyGroup extends StoreGroup {
  KeyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void keyGivesADuplicateUntilItsRunEnds() {
    String id = submit(run().key("k").delay(SECOND));
    Receipt duplicate = new Receipt(id, DUPLICATE);
    Session worker = worker();

    assertThat(offer(run().key("k"))).isEqualTo(duplicate);
    clock.advance(SECOND);
    worker.catchUp();
    assertThat(offer(run().key("k"))).isEqualTo(duplicate);
    Claim claim = worker.claimOnly(id);
    assertThat(offer(run().key("k").queue("other"))).isEqualTo(duplicate);
    worker.succeed(claim);
    assertThat(offer(run().key("k")).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void duplicateInOneListIsNotStored() {
    RunBuilder first = run().key("k");
    RunBuilder second = run().key("k");

    assertThat(store.runs().submit(List.of(first.build(), second.build())))
        .containsExactly(new Receipt(first.id(), ACCEPTED), new Receipt(first.id(), DUPLICATE));
    assertThat(isGone(second.id())).isTrue();
  }

  @Test
  void keyBelongsToItsTask() {
    String first = submit(run().task("a").key("b:c"));
    String second = submit(run().task("a:b").key("c"));
    String third = submit(run().task("a:b").key("b:c"));

    assertThat(store.runs().find("a", "b:c")).contains(first);
    assertThat(store.runs().find("a:b", "c")).contains(second);
    assertThat(store.runs().find("a:b", "b:c")).contains(third);
    assertThat(store.runs().find("a", "c")).isEmpty();
  }

  @Test
  void keysAreComparedExactly() {
    for (String key : List.of("a", "A", "a ", "á", "a\0", "a\n", "1", "1.0", "k".repeat(1_024))) {
      String id = submit(run().key(key));

      assertThat(store.runs().find(TASK, key)).contains(id);
      assertThat(read(id).key()).isEqualTo(key);
    }
  }

  @Test
  void reusedKeyMakesARunThatInheritsNothing() {
    String old = deadLetter(run().key("k").priority(9).options("old"));

    String id = submit(run().key("k"));

    StoredRun run = read(id);
    assertThat(run.attempts()).isZero();
    assertThat(run.errors()).isEmpty();
    assertThat(run.options()).isEmpty();
    assertThat(run.priority()).isEqualTo(5);
    assertThat(store.runs().find(TASK, "k")).contains(id);
    assertThat(state(old)).isEqualTo(FAILED);
  }

  @ParameterizedTest
  @EnumSource(names = {"SUCCEEDED", "FAILED", "CANCELLED"})
  void uniqueForCountsFromAnyEnding(RunState ending) {
    String id = submit(run().key("k").uniqueFor(MINUTE));
    Session worker = worker();
    clock.advance(HOUR);
    switch (ending) {
      case SUCCEEDED -> worker.succeed(worker.claimOnly(id));
      case FAILED -> worker.fail(worker.claimOnly(id));
      default -> store.runs().cancel(id);
    }

    clock.advance(MINUTE - 1);
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
    clock.advance(2);
    assertThat(offer(run().key("k")).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void replacingIsNotHeldBackByUniqueFor() {
    String old = submit(run().key("k").uniqueFor(HOUR));
    Session worker = worker();
    worker.succeed(worker.claimOnly(old));

    String id = submit(run().key("k").replacing());

    assertThat(worker.claimIds()).containsExactly(id);
    assertThat(state(old)).isEqualTo(SUCCEEDED);
  }

  @Test
  void replacementTakesThePlaceOfARunThatIsNotExecuting() {
    String id = submit(run().key("k").payload("old"));
    RunBuilder next =
        run().key("k").replacing().payload("new").options("o").priority(8).delay(MINUTE);
    Session worker = worker();

    assertThat(offer(next)).isEqualTo(new Receipt(id, REPLACED));

    assertThat(isGone(next.id())).isTrue();
    assertThat(state(id)).isEqualTo(SCHEDULED);
    assertThat(read(id).priority()).isEqualTo(8);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(MINUTE);
    Claim claim = worker.claimOnly(id);
    assertThat(text(claim.payload())).isEqualTo("new");
    assertThat(text(claim.options())).isEqualTo("o");
  }

  @Test
  void replacementStartsTheAttemptsAgainAndForgetsTheOldTime() {
    String id = submit(run().key("k"));
    Session worker = worker();
    worker.retry(worker.claimOnly(id), MINUTE);

    offer(run().key("k").replacing());

    Claim claim = worker.claimOnly(id);
    assertThat(claim.attempt()).isEqualTo(1);
    worker.succeed(claim);
    clock.advance(MINUTE);
    assertThat(worker.claimAll()).isEmpty();
  }

  @Test
  void replacementMayMoveTheRunToAnotherQueue() {
    String id = submit(run().key("k"));

    offer(run().key("k").replacing().queue("other"));

    assertThat(queue().length()).isZero();
    assertThat(worker().claimAll()).isEmpty();
    assertThat(worker(List.of("other"), TASK).claimIds()).containsExactly(id);
  }

  @Test
  void replacementWaitsForTheRunningAttempt() {
    String old = submit(run().key("k"));
    Session worker = worker();
    Claim claim = worker.claimOnly(old);
    RunBuilder next = run().key("k").replacing();

    assertThat(offer(next)).isEqualTo(new Receipt(next.id(), REPLACED));

    assertThat(state(next.id())).isEqualTo(WAITING);
    assertThat(worker().claimAll()).isEmpty();
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(next.id(), DUPLICATE));
    assertThat(store.runs().find(TASK, "k")).contains(next.id());
    assertThat(worker.succeed(claim)).contains(SUCCEEDED);
    assertThat(worker.claimIds()).containsExactly(next.id());
  }

  @Test
  void secondReplacementTakesThePlaceOfTheWaitingOne() {
    Session worker = worker();
    Claim claim = worker.claimOnly(submit(run().key("k")));
    String id = offer(run().key("k").replacing().payload("second")).id();

    assertThat(offer(run().key("k").replacing().payload("third")))
        .isEqualTo(new Receipt(id, REPLACED));

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(text(worker.claimOnly(id).payload())).isEqualTo("third");
  }

  @Test
  void delayedReplacementWaitsForItsTimeAndForTheAttempt() {
    Session worker = worker();
    Claim first = worker.claimOnly(submit(run().key("k")));
    String id = offer(run().key("k").replacing().delay(MINUTE)).id();
    clock.advance(MINUTE);
    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(first);
    Claim second = worker.claimOnly(id);

    String last = offer(run().key("k").replacing().delay(MINUTE)).id();
    worker.succeed(second);

    assertThat(worker.claimAll()).isEmpty();
    clock.advance(MINUTE);
    assertThat(worker.claimIds()).containsExactly(last);
  }

  @ParameterizedTest
  @ValueSource(strings = {"retried", "released", "lost"})
  void replacedRunIsCancelledWhereItWouldGoOn(String how) {
    String old = submit(run().key("k"));
    Session holder = mortalWorker();
    Claim claim = holder.claimOnly(old);
    String id = offer(run().key("k").replacing()).id();

    switch (how) {
      case "retried" -> holder.retry(claim, 0);
      case "released" -> holder.release(claim, 0);
      default -> outliveLease();
    }

    assertThat(worker().claimIds()).containsExactly(id);
    assertEnded(old, CANCELLED, CancelReason.REPLACED);
  }

  @Test
  void cancelledAttemptKeepsItsKeyUntilItIsSettled() {
    String old = submit(run().key("k"));
    Session worker = worker();
    Claim claim = worker.claimOnly(old);
    store.runs().cancel(old);

    String id = submit(run().key("k"));

    assertThat(state(id)).isEqualTo(WAITING);
    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void cancelledReplacementDoesNotLetTheNextRunOverlap() {
    Session worker = worker();
    Claim claim = worker.claimOnly(submit(run().key("k")));
    store.runs().cancel(offer(run().key("k").replacing()).id());

    String id = offer(run().key("k").replacing()).id();

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(worker.claimIds()).containsExactly(id);
  }
}
