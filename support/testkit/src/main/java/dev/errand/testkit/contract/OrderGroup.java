package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.testkit.contract.Gates.slots;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When runs become due, and which is claimed first. */
abstract class OrderGroup extends StoreGroup {
  OrderGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void higherPriorityGoesFirst() {
    List<String> ids = new ArrayList<>();
    for (int priority = 0; priority <= 9; priority++) {
      ids.add(0, submit(run().priority(priority)));
    }

    assertThat(worker().claimIds()).isEqualTo(ids);
  }

  @Test
  void firstDueGoesFirstAndThenTheLowerId() {
    String third = submit(run().delay(2 * SECOND));
    String first = submit(run().delay(SECOND));
    String second = submit(run().delay(SECOND));
    clock.advance(3 * SECOND);
    String fourth = submit(run());

    assertThat(worker().claimIds()).containsExactly(first, second, third, fourth);
  }

  @Test
  void dueRunKeepsItsPriority() {
    String normal = submit(run());
    String high = submit(run().priority(7).delay(SECOND));
    clock.advance(SECOND);

    assertThat(worker().claimIds()).containsExactly(high, normal);
  }

  @Test
  void orderHoldsAcrossTasksAndGates() {
    List<String> ids =
        List.of(
            submit(run().task("b")),
            submit(run().task("a").gates(slots("g", 9))),
            submit(run().task("a")),
            submit(run().task("b").gates(slots("h", 9))),
            submit(run().task("b")));

    assertThat(worker(List.of(QUEUE), "a", "b").claimIds()).isEqualTo(ids);
  }

  @Test
  void runIsNotClaimedAMillisecondEarly() {
    long due = now() + MINUTE + SECOND;
    String id = submit(run().at(now() + MINUTE).delay(SECOND));
    Session worker = worker();

    assertThat(state(id)).isEqualTo(SCHEDULED);
    clock.advance(MINUTE + SECOND - 1);
    assertThat(worker.claimAll()).isEmpty();
    clock.advance(1);
    assertThat(worker.claimOnly(id).dueAt()).isEqualTo(due);
  }

  @Test
  void timeInThePastIsDueAtOnce() {
    String id = submit(run().at(now() - HOUR));

    assertThat(state(id)).isEqualTo(QUEUED);
    assertThat(worker().claimIds()).containsExactly(id);
  }

  @Test
  void farTimeIsKeptToTheMillisecond() {
    long far = Instant.parse("8999-12-31T23:59:59.999Z").toEpochMilli();

    assertThat(read(submit(run().at(far))).dueAt()).isEqualTo(far);
    assertThat(worker().claimAll()).isEmpty();
  }

  @Test
  void replySaysToComeBackByTheNextDueTime() {
    submit(run().delay(MINUTE));

    assertThat(worker().exchange(List.of(), 1).nextAt())
        .isGreaterThan(now())
        .isLessThanOrEqualTo(now() + MINUTE);
  }

  @Test
  void crowdThatIsDueAtOnceIsAllClaimedInOrder() {
    List<String> ids = submitMany(3_000, draft -> draft.delay(SECOND));
    clock.advance(SECOND);

    assertThat(worker().claimIds()).isEqualTo(ids);
  }

  @Test
  void eachQueueGivesItsShare() {
    submitMany(10, draft -> draft.queue("a"));
    submitMany(10, draft -> draft.queue("b"));

    assertThat(claim(worker(List.of("a", "b"), TASK), 0, 3, 1))
        .containsExactlyInAnyOrder("a", "a", "a", "b");
  }

  @Test
  void unfilledShareIsTakenFromTheFirstQueueOn() {
    submitMany(10, draft -> draft.queue("a"));
    submitMany(10, draft -> draft.queue("c"));
    Session worker = worker(List.of("a", "b", "c"), TASK);

    assertThat(claim(worker, 2, 1, 2, 1)).containsExactlyInAnyOrder("a", "c", "c", "c");
    assertThat(claim(worker, 0, 1, 2, 1)).containsExactlyInAnyOrder("a", "a", "a", "c");
  }

  @Test
  void workerTakesOnlyFromItsQueues() {
    String id = submit(run().queue("other"));

    assertThat(worker().claimAll()).isEmpty();
    assertThat(state(id)).isEqualTo(QUEUED);
  }

  @Test
  void runThatHasNotStartedInTimeExpires() {
    String expired = submit(run().expiresAfter(MINUTE));
    String inTime = submit(run().delay(SECOND).expiresAfter(MINUTE));
    clock.advance(MINUTE + 1);

    assertThat(worker().claimIds()).containsExactly(inTime);
    assertEnded(expired, CANCELLED, CancelReason.EXPIRED);
  }

  @Test
  void waitingRunExpires() {
    Session worker = worker();
    worker.claimOnly(submit(run().gates(slots("g", 1))));
    String id = submit(run().gates(slots("g", 1)).expiresAfter(MINUTE));
    worker.claimAll();

    clock.advance(MINUTE + 1);
    worker.catchUp();

    assertEnded(id, CANCELLED, CancelReason.EXPIRED);
  }

  @Test
  void runThatHasStartedDoesNotExpire() {
    String id = submit(run().expiresAfter(SECOND));
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    clock.advance(MINUTE);
    worker.catchUp();

    assertThat(worker.retry(claim, SECOND)).contains(SCHEDULED);
    clock.advance(MINUTE);
    assertThat(worker.claimOnly(id).attempt()).isEqualTo(2);
  }

  @Test
  void noneOfAnExpiredCrowdIsClaimed() {
    submitMany(2_500, draft -> draft.expiresAfter(SECOND));
    clock.advance(MINUTE);

    assertThat(worker().claimAll()).isEmpty();
    assertThat(queue().length()).isZero();
  }

  private static List<String> claim(Session worker, int firstQueue, Integer... shares) {
    Exchange request =
        new Exchange(List.of(), List.of(), List.of(shares), firstQueue, false, false);
    return worker.send(request).claims().stream().map(Claim::queue).toList();
  }
}
