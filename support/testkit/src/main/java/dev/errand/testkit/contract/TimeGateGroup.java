package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DROPPED;
import static dev.errand.Disposition.REPLACED;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.text;
import static dev.errand.testkit.contract.Gates.breaker;
import static dev.errand.testkit.contract.Gates.debounce;
import static dev.errand.testkit.contract.Gates.drop;
import static dev.errand.testkit.contract.Gates.rate;
import static dev.errand.testkit.contract.Gates.slots;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The gates that depend on time: rates, drops, breakers and debounces. */
abstract class TimeGateGroup extends StoreGroup {
  TimeGateGroup(Sandbox sandbox) {
    super(sandbox);
  }

  private static final Gate BREAKER = breaker("g", 2, MINUTE);
  private static final Gate DEBOUNCE = debounce("g", 10 * SECOND, 0);

  @Test
  void bucketStartsFullAndRefillsEvenly() {
    submitMany(20, draft -> draft.gates(rate("g", 10, 10 * SECOND, 3)));
    Session worker = worker();
    assertThat(worker.claimAll()).hasSize(3);

    for (int i = 0; i < 3; i++) {
      assertThat(worker.exchange(List.of(), 1).nextAt()).isLessThanOrEqualTo(now() + SECOND);
      clock.advance(SECOND - 1);
      assertThat(worker.claimAll()).isEmpty();
      clock.advance(1);
      assertThat(worker.claimAll()).hasSize(1);
    }
  }

  @Test
  void bucketHoldsNoMoreThanItsBurst() {
    submitMany(20, draft -> draft.gates(rate("g", 10, SECOND, 3)));
    Session worker = worker();
    worker.claimAll();

    clock.advance(HOUR);

    assertThat(worker.claimAll()).hasSize(3);
  }

  @Test
  void rateThatDoesNotDivideItsPeriodDoesNotDrift() {
    submitMany(200, draft -> draft.gates(rate("g", 7, 3, 10)));
    Session worker = worker();
    int claimed = worker.claimAll().size();

    for (int i = 0; i < 31; i++) {
      clock.advance(1);
      claimed += worker.claimAll().size();
    }

    assertThat(claimed).isEqualTo(10 + 31 * 7 / 3);
  }

  @Test
  void retryTakesAToken() {
    String id = submit(run().gates(rate("g", 1, MINUTE, 1)));
    Session worker = worker();
    worker.retry(worker.claimOnly(id), 0);

    assertThat(worker.claimAll()).isEmpty();
    clock.advance(MINUTE);
    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void runThatWaitsForASlotTakesNoToken() {
    Gate bucket = rate("g", 1, HOUR, 1);
    Session worker = worker();
    worker.claimOnly(submit(run().gates(slots("h", 1))));
    submit(run().gates(bucket, slots("h", 1)));
    String id = submit(run().gates(bucket));

    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void callThatFindsNoTokenIsDroppedAndNotStored() {
    Gate gate = drop("g", 1, MINUTE, 2);
    submitMany(2, draft -> draft.gates(gate));
    RunBuilder dropped = run().key("k").gates(gate);

    clock.advance(MINUTE - 1);
    assertThat(offer(dropped).disposition()).isEqualTo(DROPPED);
    assertThat(isGone(dropped.id())).isTrue();
    clock.advance(1);
    assertThat(offer(run().key("k").gates(gate)).disposition()).isEqualTo(ACCEPTED);
    assertThat(offer(run().gates(gate)).disposition()).isEqualTo(DROPPED);
  }

  @Test
  void resendsDuplicatesAndRetriesTakeNoDropToken() {
    Gate gate = drop("g", 1, HOUR, 2);
    RunBuilder draft = run().key("k").gates(gate);
    String id = submit(draft);
    Session worker = worker();

    submit(draft);
    offer(run().key("k").gates(gate));
    worker.retry(worker.claimOnly(id), 0);
    worker.claimOnly(id);

    assertThat(offer(run().gates(gate)).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void droppedCallTakesNoTokenFromItsOtherGates() {
    Gate empty = drop("g", 1, HOUR, 1);
    Gate full = drop("h", 1, HOUR, 1);
    submit(run().gates(empty));

    assertThat(offer(run().gates(full, empty)).disposition()).isEqualTo(DROPPED);
    assertThat(offer(run().gates(full)).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void openBreakerLetsOneProbeThroughAndItsSuccessTheRest() {
    Session worker = worker();
    openBreaker(worker);
    List<String> ids = submitMany(4, draft -> draft.gates(BREAKER));

    clock.advance(MINUTE - 1);
    assertThat(worker.claimAll()).isEmpty();
    assertThat(read(ids.get(0)))
        .extracting(StoredRun::state, StoredRun::attempts)
        .containsExactly(WAITING, 0);
    clock.advance(1);
    Claim probe = worker.claimOnly(ids.get(0));
    clock.advance(HOUR);
    assertThat(worker.claimAll()).isEmpty();
    worker.succeed(probe);
    assertThat(worker.claimIds()).isEqualTo(ids.subList(1, 4));
  }

  @Test
  void failedProbeStartsAnotherPause() {
    Session worker = worker();
    openBreaker(worker);
    List<String> ids = submitMany(3, draft -> draft.gates(BREAKER));
    clock.advance(MINUTE);

    worker.retry(worker.claimOnly(ids.get(0)), YEAR);

    clock.advance(MINUTE - 1);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(1);
    assertThat(worker.claimIds()).containsExactly(ids.get(1));
  }

  @Test
  void lostProbeIsSentAgain() {
    Session worker = worker();
    openBreaker(worker);
    List<String> ids = submitMany(2, draft -> draft.gates(BREAKER));
    clock.advance(MINUTE);
    mortalWorker().claimOnly(ids.get(0));

    outliveLease();

    assertThat(worker.claimIds()).containsExactly(ids.get(0));
  }

  @Test
  void onlyFailuresInARowOpenTheBreaker() {
    Session worker = worker();
    worker.fail(worker.claimOnly(submit(run().gates(BREAKER))));
    worker.succeed(worker.claimOnly(submit(run().gates(BREAKER))));
    worker.fail(worker.claimOnly(submit(run().gates(BREAKER))));
    worker.release(worker.claimOnly(submit(run().gates(BREAKER))), YEAR);

    List<String> ids = submitMany(2, draft -> draft.gates(BREAKER));

    assertThat(worker.claimIds()).isEqualTo(ids);
  }

  @Test
  void idleBreakerForgetsItsFailuresADayAfterThePause() {
    Session worker = worker();
    openBreaker(worker);
    clock.advance(MINUTE + 24 * HOUR + 1);
    worker.catchUp();

    List<String> ids = submitMany(2, draft -> draft.gates(BREAKER));

    assertThat(worker.claimIds()).isEqualTo(ids);
  }

  @Test
  void burstBecomesOneRunWithTheLastPayload() {
    String id = submit(run().gates(DEBOUNCE).payload("first"));
    Session worker = worker();
    clock.advance(9 * SECOND);

    assertThat(offer(run().gates(DEBOUNCE).payload("last"))).isEqualTo(new Receipt(id, REPLACED));

    clock.advance(10 * SECOND - 1);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(1);
    assertThat(text(worker.claimOnly(id).payload())).isEqualTo("last");
  }

  @Test
  void endlessBurstIsDueAfterTheLongestWait() {
    Gate gate = debounce("g", 10 * SECOND, 25 * SECOND);
    long start = now();
    String id = submit(run().gates(gate));

    for (int i = 0; i < 3; i++) {
      clock.advance(8 * SECOND);
      assertThat(offer(run().gates(gate))).isEqualTo(new Receipt(id, REPLACED));
    }

    assertThat(read(id).dueAt()).isEqualTo(start + 25 * SECOND);
  }

  @Test
  void callStartsANewBurstOnceTheRunIsDueOrCancelled() {
    String due = submit(run().gates(DEBOUNCE));
    clock.advance(10 * SECOND);
    store.runs().cancel(submit(run().gates(DEBOUNCE)));
    String next = submit(run().gates(DEBOUNCE));

    clock.advance(10 * SECOND);

    assertThat(worker().claimIds()).containsExactly(due, next);
  }

  @Test
  void runBetweenAttemptsIsNotDebounced() {
    String id = submit(run().gates(DEBOUNCE));
    Session worker = worker();
    clock.advance(10 * SECOND);
    worker.retry(worker.claimOnly(id), HOUR);

    assertThat(offer(run().gates(DEBOUNCE)).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void suppliedDropGateCancelsTheRunThatFindsNoToken() {
    List<String> ids = submitMany(2, RunBuilder::gatesUnknown);
    Session worker = worker();

    worker.claimAll().forEach(claim -> worker.limit(claim, drop("g", 1, HOUR, 1)));

    assertThat(worker.claimIds()).containsExactly(ids.get(0));
    assertEnded(ids.get(1), CANCELLED, CancelReason.DROPPED);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void suppliedDebounceGateLeavesTheLastCallWhicheverGetsItFirst(int first) {
    List<String> ids =
        List.of(
            submit(run().gatesUnknown().payload("first")),
            submit(run().gatesUnknown().payload("last")));
    Session worker = worker();

    List<Claim> claims = worker.claimAll();
    worker.limit(claims.get(first), DEBOUNCE);
    worker.limit(claims.get(1 - first), DEBOUNCE);

    assertThat(ids.stream().map(this::state)).containsExactlyInAnyOrder(CANCELLED, SCHEDULED);
    clock.advance(10 * SECOND);
    assertThat(worker.claimAll())
        .extracting(claim -> text(claim.payload()))
        .containsExactly("last");
  }

  private void openBreaker(Session worker) {
    worker.retry(worker.claimOnly(submit(run().gates(BREAKER))), YEAR);
    worker.fail(worker.claimOnly(submit(run().gates(BREAKER))));
  }
}
