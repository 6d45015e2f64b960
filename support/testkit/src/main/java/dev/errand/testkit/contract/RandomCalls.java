package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static dev.errand.testkit.contract.Gates.breaker;
import static dev.errand.testkit.contract.Gates.debounce;
import static dev.errand.testkit.contract.Gates.drop;
import static dev.errand.testkit.contract.Gates.exclusive;
import static dev.errand.testkit.contract.Gates.rate;
import static dev.errand.testkit.contract.Gates.shared;
import static dev.errand.testkit.contract.Gates.slots;
import static dev.errand.testkit.contract.Gates.turn;

import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Draws the runs of a {@link RandomHistory}, from so few names that they often collide. */
final class RandomCalls {
  /** Every time is a multiple of this, so that things often fall due together. */
  static final long TICK = 250;

  static final List<String> TASKS = List.of("a", "b");
  static final List<String> QUEUES = List.of("p", "q");

  static final Gate ONE_SLOT = slots("one", 1);
  static final Gate TWO_SLOTS = slots("two", 2);
  static final Gate TURN = turn("turn", 1);
  static final Gate TWO_TURNS = turn("turns", 2);
  static final Gate RATE = rate("rate", 3, 20 * TICK, 2);
  static final Gate SHARED = shared("scope");
  static final Gate EXCLUSIVE = exclusive("scope");
  private static final Gate BREAKER = breaker("breaker", 2, 12 * TICK);
  private static final Gate DROP = drop("drop", 1, 16 * TICK, 2);

  private static final List<List<Gate>> GATES =
      List.of(
          List.of(),
          List.of(ONE_SLOT),
          List.of(TWO_SLOTS),
          List.of(ONE_SLOT, TWO_SLOTS),
          List.of(TWO_SLOTS, RATE),
          List.of(RATE),
          List.of(TURN),
          List.of(TURN, ONE_SLOT),
          List.of(TWO_TURNS, SHARED),
          List.of(SHARED, TWO_SLOTS),
          List.of(SHARED),
          List.of(EXCLUSIVE),
          List.of(EXCLUSIVE, TURN, RATE),
          List.of(BREAKER),
          List.of(BREAKER, ONE_SLOT),
          List.of(DROP, TWO_SLOTS));

  private final Random random;
  private final int[] favourites;
  private final boolean related;
  private final List<String> ids = new ArrayList<>();

  /** The runs that wait for nothing and are never replaced. */
  private final List<String> roots = new ArrayList<>();

  private int count;

  RandomCalls(Random random) {
    this.random = random;
    this.favourites = random.ints(2 + random.nextInt(5), 0, GATES.size() + 1).toArray();
    this.related = !oneIn(3);
  }

  /** Whether the runs of this history may have dependencies and children. */
  boolean areRelated() {
    return related;
  }

  /** The payload names the gates, so that they are known to whoever has the run. */
  static List<Gate> gatesOf(String task, byte[] payload) {
    String name = text(payload);
    int index = Integer.parseInt(name.substring(0, name.indexOf('/')));
    return index < GATES.size()
        ? GATES.get(index)
        : List.of(debounce("debounce " + task, 6 * TICK, 15 * TICK), ONE_SLOT);
  }

  NewRun next(long now) {
    count++;
    String task = TASKS.get(random.nextInt(TASKS.size()));
    int index = oneIn(5) ? 0 : favourites[random.nextInt(favourites.length)];
    byte[] payload = bytes(index + "/" + count);
    RunBuilder draft =
        new RunBuilder(count)
            .task(task)
            .queue(QUEUES.get(oneIn(4) ? 1 : 0))
            .priority(oneIn(3) ? random.nextInt(10) : 5)
            .options(oneIn(4) ? "options " + count : "")
            .payload(payload)
            .gates(gatesOf(task, payload).toArray(Gate[]::new));
    if (oneIn(8)) {
      draft.gatesUnknown();
    }
    if (oneIn(4)) {
      draft.delay(ticks(12));
    } else if (oneIn(10)) {
      draft.at(now + ticks(16) - 8 * TICK);
    }
    if (oneIn(8)) {
      draft.expiresAfter(ticks(20));
    }
    boolean keyed = oneIn(2);
    boolean replaces = index == GATES.size();
    if (keyed) {
      draft.key("k" + random.nextInt(3)).uniqueFor(oneIn(4) ? ticks(400) : 0);
      if (oneIn(2)) {
        draft.replacing();
        replaces = true;
      }
    }
    if (related && oneIn(2)) {
      // A replacement inherits dependents, so any other choice could close a cycle.
      draft.dependsOn(someRecent(replaces ? roots : ids));
    } else if (!keyed && !replaces) {
      roots.add(draft.id());
    }
    ids.add(draft.id());
    return draft.build();
  }

  /**
   * A run for {@link StepStore#add}. The run has no ordered gate, since its parent could be holding
   * the turn.
   */
  NewRun child() {
    count++;
    int index = List.of(0, 0, 1, 2, 5, GATES.size() - 1).get(random.nextInt(6));
    String task = TASKS.get(random.nextInt(TASKS.size()));
    RunBuilder draft =
        new RunBuilder(count)
            .task(task)
            .queue(QUEUES.get(oneIn(4) ? 1 : 0))
            .payload(index + "/" + count)
            .gates(GATES.get(index).toArray(Gate[]::new))
            .delay(oneIn(5) ? ticks(12) : 0);
    return draft.build();
  }

  private String[] someRecent(List<String> from) {
    return from.isEmpty()
        ? new String[0]
        : random
            .ints(1 + random.nextInt(3), Math.max(0, from.size() - 8), from.size())
            .distinct()
            .mapToObj(from::get)
            .toArray(String[]::new);
  }

  private long ticks(int most) {
    return TICK * (1 + random.nextInt(most));
  }

  private boolean oneIn(int odds) {
    return random.nextInt(odds) == 0;
  }
}
