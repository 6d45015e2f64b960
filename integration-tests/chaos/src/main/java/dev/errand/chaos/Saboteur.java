package dev.errand.chaos;

import static java.util.Objects.requireNonNull;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.backend.Injector;
import dev.errand.chaos.backend.Target;
import dev.errand.chaos.history.Entry.Injected;
import dev.errand.chaos.history.Journal;
import dev.errand.servers.Patience;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;

/**
 * Injects faults in the background. Those of workers go one after another, and so do those of
 * servers, but one of each can overlap.
 */
final class Saboteur implements AutoCloseable {
  private final Journal journal;
  private final Map<Fault, Injector> ofWorkers;
  private final Map<Fault, Injector> injectors = new EnumMap<>(Fault.class);
  private final ExecutorService workerLane = Executors.newSingleThreadExecutor();
  private final ExecutorService serverLane = Executors.newSingleThreadExecutor();
  private final List<Future<?>> pending = new ArrayList<>();

  Saboteur(Journal journal, Fleet fleet, Target target) {
    this.journal = journal;
    this.ofWorkers = fleet.faults();
    injectors.putAll(ofWorkers);
    injectors.putAll(target.faults());
  }

  /** Those of the wanted kinds that can happen here. */
  Set<Fault> possible(Set<Fault> wanted) {
    return wanted.stream().filter(injectors::containsKey).collect(Collectors.toSet());
  }

  void inject(FaultSchedule.Blow blow) {
    Injector injector = requireNonNull(injectors.get(blow.fault()));
    Callable<Fault> injection =
        () -> {
          long at = System.nanoTime();
          int blows = injector.inject(new SplittableRandom(blow.seed()));
          journal.write(new Injected(at, System.nanoTime(), blow.fault().toString(), blows));
          return blow.fault();
        };
    pending.add((ofWorkers.containsKey(blow.fault()) ? workerLane : serverLane).submit(injection));
  }

  /** Waits until every fault has been undone. */
  void finish() throws InterruptedException {
    try {
      for (Future<?> fault : pending) {
        fault.get();
      }
      pending.clear();
    } catch (ExecutionException e) {
      throw new IllegalStateException("A fault could not be injected or undone.", e.getCause());
    }
  }

  /** Waits, so that no fault starts a process after the others have been ended. */
  @Override
  public void close() {
    workerLane.shutdownNow();
    serverLane.shutdownNow();
    Patience.until(
        "the faults have stopped", () -> workerLane.isTerminated() && serverLane.isTerminated());
  }
}
