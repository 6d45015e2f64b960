package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** The order of a trial's faults, which follows from its seed. */
final class FaultSchedule {
  private FaultSchedule() {}

  /** Shuffled rounds. The first has each kind once, and the others have each by its weight. */
  static List<ScheduledFault> generate(long seed, int count, Set<Fault> kinds) {
    Random random = new Random(seed);
    List<ScheduledFault> schedule = new ArrayList<>();
    while (schedule.size() < count && !kinds.isEmpty()) {
      List<Fault> round = new ArrayList<>();
      for (Fault fault : new TreeSet<>(kinds)) {
        round.addAll(Collections.nCopies(schedule.isEmpty() ? 1 : fault.weight(), fault));
      }
      Collections.shuffle(round, random);
      round.forEach(fault -> schedule.add(new ScheduledFault(fault, random.nextLong())));
    }
    return schedule.subList(0, Math.min(count, schedule.size()));
  }

  /** One fault, with the seed of its victim and its length. */
  record ScheduledFault(Fault fault, long seed) {}
}
