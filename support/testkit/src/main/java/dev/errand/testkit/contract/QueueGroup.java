package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static dev.errand.Disposition.REPLACED;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Gates.drop;
import static dev.errand.testkit.contract.Gates.slots;
import static dev.errand.testkit.contract.Gates.turn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The counts, settings and clearing of queues. */
abstract class QueueGroup extends StoreGroup {
  QueueGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void queueExistsFromItsFirstRunOrSetting() {
    assertThat(queue())
        .isEqualTo(new QueueInfo(QUEUE, 0, 0, 0, 0, false, OptionalInt.empty(), Optional.empty()));
    assertThat(store.queues().names()).isEmpty();

    submit(run().queue("a").delay(HOUR));
    store.queues().set("b", QueueStore.Setting.PAUSED, 1);

    assertThat(store.queues().names()).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  void runsAreCountedAndListedByState() {
    Session worker = worker();
    String running = submit(run().gates(slots("g", 1)));
    List<String> waiting = submitMany(2, draft -> draft.gates(slots("g", 1)));
    worker.claimOnly(running);
    String later = submit(run().delay(HOUR));
    String sooner = submit(run().delay(MINUTE));
    String normal = submit(run());
    String high = submit(run().task("another").priority(7));
    String low = submit(run().priority(2));
    QueueStore queues = store.queues();

    assertThat(queue())
        .extracting(QueueInfo::scheduled, QueueInfo::waiting, QueueInfo::queued, QueueInfo::running)
        .containsExactly(2L, 2L, 3L, 1L);
    assertThat(queues.runs(QUEUE, SCHEDULED, 10)).containsExactly(sooner, later);
    assertThat(queues.runs(QUEUE, WAITING, 10)).isEqualTo(waiting);
    assertThat(queues.runs(QUEUE, QUEUED, 10)).containsExactly(high, normal, low);
    assertThat(queues.runs(QUEUE, QUEUED, 2)).containsExactly(high, normal);
    assertThat(queues.runs(QUEUE, RUNNING, 10)).containsExactly(running);
    assertThat(queues.runs("other", RUNNING, 10)).isEmpty();
  }

  @Test
  void settingsAreShownUntilTheyAreRemoved() {
    set(QueueStore.Setting.PAUSED, 1);
    set(QueueStore.Setting.MAX_LENGTH, 7);
    set(QueueStore.Setting.TIME_TO_LIVE, MINUTE);
    assertThat(queue())
        .isEqualTo(
            new QueueInfo(
                QUEUE, 0, 0, 0, 0, true, OptionalInt.of(7), Optional.of(Duration.ofMinutes(1))));

    for (QueueStore.Setting setting : QueueStore.Setting.values()) {
      set(setting, 0);
    }

    assertThat(queue())
        .isEqualTo(new QueueInfo(QUEUE, 0, 0, 0, 0, false, OptionalInt.empty(), Optional.empty()));
  }

  @Test
  void pausedQueueAcceptsRunsAndGivesNone() {
    set(QueueStore.Setting.PAUSED, 1);
    String id = submit(run());
    String other = submit(run().queue("other"));
    Session worker = worker(List.of(QUEUE, "other"), TASK);

    assertThat(worker.claimIds()).containsExactly(other);
    set(QueueStore.Setting.PAUSED, 0);
    assertThat(worker.claimIds()).containsExactly(id);
  }

  @Test
  void fullQueueRefusesARunAndAllAfterIt() {
    set(QueueStore.Setting.MAX_LENGTH, 2);
    List<NewRun> runs =
        Stream.of(run(), run().delay(HOUR), run(), run().queue("other"))
            .map(RunBuilder::build)
            .toList();

    assertThat(store.runs().submit(runs))
        .extracting(Receipt::id)
        .containsExactly(runs.get(0).id(), runs.get(1).id());
    assertThat(List.of(runs.get(2).id(), runs.get(3).id())).allMatch(this::isGone);
  }

  @Test
  void refusalEndsAListOfAnyLength() {
    set(QueueStore.Setting.MAX_LENGTH, 1);
    List<NewRun> runs =
        IntStream.range(0, 3_000)
            .mapToObj(i -> run().queue(i < 2 ? QUEUE : "other").build())
            .toList();

    assertThat(store.runs().submit(runs)).hasSize(1);
    assertThat(store.queues().info("other").length()).isZero();
  }

  @Test
  void fullQueueStillAnswersWhatAddsNoRun() {
    set(QueueStore.Setting.MAX_LENGTH, 1);
    RunBuilder draft = run().key("k");
    String id = submit(draft);

    assertThat(offer(draft)).isEqualTo(new Receipt(id, ACCEPTED));
    assertThat(offer(run().key("k"))).isEqualTo(new Receipt(id, DUPLICATE));
    assertThat(offer(run().key("k").replacing())).isEqualTo(new Receipt(id, REPLACED));
  }

  @Test
  void runningRunTakesNoRoomAndIsRetriedIntoAFullQueue() {
    set(QueueStore.Setting.MAX_LENGTH, 1);
    Session worker = worker();
    Claim claim = worker.claimOnly(submit(run()));
    submit(run());

    assertThat(worker.retry(claim, SECOND)).contains(SCHEDULED);
    assertThat(queue().length()).isEqualTo(2);
  }

  @Test
  void refusedRunTakesNoKeyAndNoToken() {
    set(QueueStore.Setting.MAX_LENGTH, 1);
    submit(run());
    Gate gate = drop("g", 1, HOUR, 1);
    assertThat(store.runs().submit(List.of(run().key("k").gates(gate).build()))).isEmpty();

    set(QueueStore.Setting.MAX_LENGTH, 0);

    assertThat(offer(run().key("k").gates(gate)).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void timeToLiveAppliesToLaterRunsWithNoExpiryOfTheirOwn() {
    String earlier = submit(run());
    set(QueueStore.Setting.TIME_TO_LIVE, MINUTE);
    String expired = submit(run());
    String own = submit(run().expiresAfter(HOUR));
    clock.advance(MINUTE + 1);

    assertThat(worker().claimIds()).containsExactly(earlier, own);
    assertEnded(expired, CANCELLED, CancelReason.EXPIRED);
  }

  @Test
  void discardCancelsAllButTheRunningAndTheEnded() {
    String dead = deadLetter(run());
    Session worker = worker();
    String running = submit(run().gates(slots("g", 1)));
    String waiting = submit(run().gates(slots("g", 1)));
    Claim claim = worker.claimOnly(running);
    String scheduled = submit(run().delay(SECOND));
    String queued = submit(run());

    int count =
        store.queues().discard(List.of(dead, running, waiting, scheduled, queued, run().id()));

    assertThat(count).isEqualTo(3);
    List.of(waiting, scheduled, queued)
        .forEach(id -> assertEnded(id, CANCELLED, CancelReason.REQUESTED));
    assertThat(state(dead)).isEqualTo(FAILED);
    assertThat(worker.succeed(claim)).contains(SUCCEEDED);
    clock.advance(SECOND);
    assertThat(worker.claimAll()).isEmpty();
  }

  @Test
  void discardedRunLosesItsPayloadKeyAndLimitsAndStaysAMinute() {
    String id = submit(run().key("k").uniqueFor(YEAR).gates(turn("g", 1)));

    store.queues().discard(List.of(id));

    assertThat(read(id).payload()).isEmpty();
    assertThat(store.runs().find(TASK, "k")).isEmpty();
    String next = submit(run().key("k").gates(turn("g", 1)));
    assertThat(worker().claimIds()).containsExactly(next);
    clock.advance(MINUTE - 1);
    assertThat(isGone(id)).isFalse();
    clock.advance(2);
    assertThat(isGone(id)).isTrue();
  }

  private void set(QueueStore.Setting setting, long value) {
    store.queues().set(QUEUE, setting, value);
  }
}
