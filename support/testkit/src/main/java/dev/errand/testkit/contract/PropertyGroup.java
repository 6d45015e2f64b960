package dev.errand.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Backend;
import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.QueueStore;
import dev.errand.spi.RunStore;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must hold for every history, checked on random ones. */
@Tag("properties")
abstract class PropertyGroup {
  private static final int MOVES = 200;

  private final Sandbox sandbox;

  PropertyGroup(Sandbox sandbox) {
    this.sandbox = sandbox;
  }

  static LongStream seeds() {
    long first = Long.getLong("errand.contract.seed", Long.getLong("errand.seed", 1));
    return LongStream.range(first, first + Integer.getInteger("errand.contract.histories", 20));
  }

  /** Plays a history, and adds its seed to any failure. */
  static void withSeed(long seed, Executable history) {
    try {
      history.execute();
    } catch (Throwable failure) {
      throw new AssertionError("With the seed " + seed + ": " + failure, failure);
    }
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void historyPlaysOutAsItDoesInMemory(long seed) {
    RandomHistory memory = history(seed, memory());
    RandomHistory tested = history(seed, sandbox.backend());
    try {
      for (int i = 0; i < MOVES; i++) {
        assertThat(tested.move()).as("the last move").isEqualTo(memory.move());
        assertSameLines(tested.snapshot(), memory.snapshot());
      }
    } catch (AssertionError | RuntimeException e) {
      throw tested.explain(e);
    }
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void noLimitIsEverExceededOrLeaked(long seed) {
    RandomHistory history = history(seed, sandbox.backend());
    try {
      for (int i = 0; i < 2 * MOVES; i++) {
        history.move();
        assertThat(history.limits().breaches()).isEmpty();
      }
      Session worker = finishEveryRun(history);
      assertAllRoomIsBack(history, worker);
    } catch (AssertionError | RuntimeException e) {
      throw history.explain(e);
    }
  }

  /** Loses the history's workers, and lets a new one succeed at all that is left. */
  private static Session finishEveryRun(RandomHistory history) {
    TaskStore store = history.store();
    for (String queue : RandomCalls.QUEUES) {
      for (QueueStore.Setting setting : QueueStore.Setting.values()) {
        store.queues().set(queue, setting, 0);
      }
    }
    Session worker =
        StoreGroup.register(
            store,
            new WorkerSpec(RandomCalls.QUEUES, Set.copyOf(RandomCalls.TASKS), StoreGroup.YEAR));
    for (int idle = 0; idle < 3; ) {
      history.clock().advance(StoreGroup.MINUTE);
      List<Claim> claims = worker.claimAll();
      claims.forEach(worker::succeed);
      idle = claims.isEmpty() ? idle + 1 : 0;
    }
    assertThat(
            store.runs().read(history.ids(), RunStore.Detail.OUTCOME).stream()
                .filter(run -> !run.state().isEnded())
                .map(Transcript::of))
        .as("the runs that are stuck")
        .isEmpty();
    return worker;
  }

  private static void assertAllRoomIsBack(RandomHistory history, Session worker) {
    Map<Gate, Integer> room = new LinkedHashMap<>();
    room.put(RandomCalls.ONE_SLOT, 1);
    room.put(RandomCalls.TWO_SLOTS, 2);
    room.put(RandomCalls.TURN, 1);
    room.put(RandomCalls.TWO_TURNS, 2);
    room.put(RandomCalls.RATE, 2);
    room.put(RandomCalls.EXCLUSIVE, 1);
    AtomicInteger number = new AtomicInteger(history.ids().size());
    room.forEach(
        (gate, expected) -> {
          history
              .store()
              .runs()
              .submit(
                  Stream.generate(() -> new RunBuilder(number.incrementAndGet()))
                      .limit(3)
                      .map(
                          draft ->
                              draft
                                  .task(RandomCalls.TASKS.get(0))
                                  .queue(RandomCalls.QUEUES.get(0))
                                  .gates(gate)
                                  .build())
                      .toList());
          assertThat(worker.claimAll()).as("the claims through %s", gate).hasSize(expected);
        });
  }

  /** Shows only the lines that differ. */
  private static void assertSameLines(List<String> actual, List<String> expected) {
    if (!actual.equals(expected)) {
      throw new AssertionError(
          "%nOnly this store has: %s%nOnly memory has:     %s"
              .formatted(without(actual, expected), without(expected, actual)));
    }
  }

  private static List<String> without(List<String> lines, List<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }

  private RandomHistory history(long seed, Backend backend) {
    RandomHistory history = new RandomHistory(seed, backend, sandbox.newNamespace());
    sandbox.closing(history.store());
    return history;
  }

  private static Backend memory() {
    return BackendContract.backendFor("memory://");
  }
}
