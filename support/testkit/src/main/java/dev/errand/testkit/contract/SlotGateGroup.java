package dev.errand.testkit.contract;

import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Gates.exclusive;
import static dev.errand.testkit.contract.Gates.shared;
import static dev.errand.testkit.contract.Gates.slots;
import static dev.errand.testkit.contract.Gates.turn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Settlement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The gates that count attempts or runs: slots, turns, and shared and exclusive scopes. */
abstract class SlotGateGroup extends StoreGroup {
  SlotGateGroup(Sandbox sandbox) {
    super(sandbox);
  }

  private static final Gate ONE = slots("g", 1);

  @Test
  void slotsBoundTheAttemptsOfAllWorkers() {
    List<String> ids = submitMany(4, draft -> draft.gates(slots("g", 2)));
    Session first = worker();
    Session second = worker();
    Claim claim = first.claimNext();

    assertThat(second.claimIds()).containsExactly(ids.get(1));
    assertThat(state(ids.get(2))).isEqualTo(WAITING);
    first.succeed(claim);
    assertThat(second.claimIds()).containsExactly(ids.get(2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"succeeded", "retried", "failed", "postponed", "dropped"})
  void everySettlementFreesTheSlot(String how) {
    List<String> ids = submitMany(3, draft -> draft.gates(ONE));
    Session worker = worker();
    Claim claim = worker.claimOnly(ids.get(0));

    switch (how) {
      case "succeeded" -> worker.succeed(claim);
      case "retried" -> worker.retry(claim, HOUR);
      case "failed" -> worker.fail(claim);
      case "postponed" -> worker.release(claim, HOUR);
      default -> worker.settle(new Settlement.Dropped(claim.id(), claim.token(), bytes("no")));
    }

    assertThat(worker.claimIds()).containsExactly(ids.get(1));
  }

  @Test
  void slotFreesWithTheLeaseAndNotWithALateSettlement() {
    List<String> ids = submitMany(2, draft -> draft.gates(ONE));
    Session lost = mortalWorker();
    Claim stale = lost.claimOnly(ids.get(0));
    outliveLease();
    Session worker = worker();
    Claim claim = worker.claimOnly(ids.get(0));

    lost.succeed(stale);

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(worker.claimIds()).containsExactly(ids.get(1));
  }

  @Test
  void cancelledAttemptKeepsItsSlotUntilItIsSettled() {
    List<String> ids = submitMany(2, draft -> draft.gates(ONE));
    Session worker = worker();
    Claim claim = worker.claimOnly(ids.get(0));

    store.runs().cancel(claim.id());

    assertThat(worker.claimAll()).isEmpty();
    worker.retry(claim, 0);
    assertThat(worker.claimIds()).containsExactly(ids.get(1));
  }

  @Test
  void roomPassesOnWhenTheNextRunIsCancelledOrReplaced() {
    Session worker = worker();
    Claim claim = worker.claimOnly(submit(run().gates(ONE)));
    String cancelled = submit(run().gates(ONE));
    submit(run().key("k").gates(ONE));
    String last = submit(run().gates(ONE));
    worker.claimAll();
    worker.succeed(claim);

    store.runs().cancel(cancelled);
    worker.catchUp();
    offer(run().key("k").replacing().delay(HOUR).gates(ONE));

    assertThat(worker.claimIds()).containsExactly(last);
  }

  @Test
  void waitersGoByPriorityAndThenDueTime() {
    Session worker = worker();
    Claim claim = worker.claimOnly(submit(run().gates(ONE)));
    String late = submit(run().gates(ONE).delay(SECOND));
    String early = submit(run().gates(ONE));
    String high = submit(run().gates(ONE).priority(9).delay(2 * SECOND));
    clock.advance(2 * SECOND);
    worker.claimAll();

    for (String next : List.of(high, early, late)) {
      worker.succeed(claim);
      claim = worker.claimOnly(next);
    }
  }

  @Test
  void busyGateHoldsUpNoOtherRun() {
    List<String> blocked = submitMany(2_500, draft -> draft.gates(ONE).priority(9));
    String gated = submit(run().gates(slots("h", 1)));
    String plain = submit(run());

    assertThat(worker().claimIds()).containsExactly(blocked.get(0), gated, plain);
  }

  @Test
  void runTakesAllItsGatesOrNoneAndIsPassedMeanwhile() {
    Gate other = slots("h", 1);
    Session worker = worker();
    Claim holder = worker.claimOnly(submit(run().gates(other)));
    String both = submit(run().gates(ONE, other));
    String single = submit(run().gates(ONE));

    Claim passer = worker.claimOnly(single);
    worker.succeed(holder);
    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(passer);
    assertThat(worker.claimIds()).containsExactly(both);
  }

  @Test
  void runThatNoWorkerTakesDoesNotHoldAGateForEver() {
    store.queues().set("paused", QueueStore.Setting.PAUSED, 1);
    submit(run().queue("paused").gates(ONE));
    submit(run().queue("unserved").gates(ONE));
    submit(run().task("unknown").gates(ONE));
    String id = submit(run().gates(ONE));
    Session worker = worker(List.of(QUEUE, "paused"), TASK);

    List<String> claimed = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      claimed.addAll(worker.claimIds());
      clock.advance(10 * SECOND);
    }

    assertThat(claimed).containsExactly(id);
  }

  @Test
  void turnsGoInSubmittedOrderWhateverThePriority() {
    List<String> ids =
        Stream.of(1, 9, 5, 7)
            .map(level -> submit(run().priority(level).gates(turn("g", 1))))
            .toList();
    Session worker = worker();

    for (String id : ids) {
      assertThat(worker.succeed(worker.claimOnly(id))).contains(SUCCEEDED);
    }
  }

  @Test
  void runKeepsItsTurnThroughRetriesAndLostWorkers() {
    List<String> ids = submitMany(2, draft -> draft.gates(turn("g", 1)));
    Session worker = worker();
    worker.retry(worker.claimOnly(ids.get(0)), MINUTE);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(MINUTE);
    mortalWorker().claimOnly(ids.get(0));
    outliveLease();

    worker.fail(worker.claimOnly(ids.get(0)));

    assertThat(worker.claimIds()).containsExactly(ids.get(1));
  }

  @Test
  void runTakesNoTurnBeforeItIsDue() {
    String delayed = submit(run().gates(turn("g", 1)).delay(MINUTE));
    List<String> due = submitMany(2, draft -> draft.gates(turn("g", 1)));
    Session worker = worker();
    Claim claim = worker.claimOnly(due.get(0));
    clock.advance(MINUTE);

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(claim);
    assertThat(worker.claimIds()).containsExactly(delayed);
  }

  @Test
  void severalTurnsAreHeldAtOnceAndACancelFreesOne() {
    List<String> ids = submitMany(4, draft -> draft.gates(turn("g", 2)));
    Session worker = worker();
    List<Claim> claims = worker.claimAll();
    assertThat(claims).extracting(Claim::id).isEqualTo(ids.subList(0, 2));
    worker.retry(claims.get(0), HOUR);

    store.runs().cancel(ids.get(0));

    assertThat(worker.claimIds()).containsExactly(ids.get(2));
  }

  @Test
  void exclusiveRunWaitsForTheScopeThenRunsAloneBeforeNewcomers() {
    submitMany(3, draft -> draft.gates(shared("g")));
    Session worker = worker();
    List<Claim> sharers = worker.claimAll();
    assertThat(sharers).hasSize(3);
    clock.advance(1);
    String alone = submit(run().gates(exclusive("g")).priority(0));
    clock.advance(1);
    List<String> newcomers = submitMany(3, draft -> draft.gates(shared("g")).priority(9));

    for (Claim sharer : sharers) {
      assertThat(worker.claimAll()).isEmpty();
      worker.succeed(sharer);
    }
    worker.succeed(worker.claimOnly(alone));

    assertThat(worker.claimIds()).isEqualTo(newcomers);
  }

  @Test
  void exclusiveRunsGoOneAtATime() {
    Session worker = worker();

    for (String id : submitMany(3, draft -> draft.gates(exclusive("g")))) {
      assertThat(worker.succeed(worker.claimOnly(id))).contains(SUCCEEDED);
    }
  }

  @Test
  void exclusiveRunHoldsNobodyBackBeforeItIsDueOrOnceCancelled() {
    String alone = submit(run().gates(exclusive("g")).delay(MINUTE));
    Session worker = worker();
    worker.claimOnly(submit(run().gates(shared("g"))));
    clock.advance(MINUTE + 1);
    worker.catchUp();
    String newcomer = submit(run().gates(shared("g")));
    assertThat(worker.claimAll()).isEmpty();

    store.runs().cancel(alone);

    assertThat(worker.claimIds()).containsExactly(newcomer);
  }

  @Test
  void runWithUnknownGatesPassesThoseThatAWorkerSupplies() {
    Session worker = worker();
    Claim holder = worker.claimOnly(submit(run().gates(ONE)));
    String id = submit(run().gatesUnknown());
    Claim bare = worker.claimOnly(id);
    assertThat(bare.needsGates()).isTrue();

    worker.limit(bare, ONE);

    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(holder);
    assertThat(worker.claimOnly(id))
        .extracting(Claim::needsGates, Claim::attempt)
        .containsExactly(false, 1);
  }
}
