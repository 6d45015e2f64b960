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
 * Injects faults in the background. Faults of workers run one after another, and so do faults of
 * servers, but one of each can overlap.
 */
final class FaultRunner implements AutoCloseable {
  private final Journal journal;
  private final Map<Fault, Injector> workerInjectors;
  private final Map<Fault, Injector> injectors = new EnumMap<>(Fault.class);
  private final ExecutorService workerFaultThread = Executors.newSingleThreadExecutor();
  private final ExecutorService serverFaultThread = Executors.newSingleThreadExecutor();
  private final List<Future<?>> pending = new ArrayList<>();

  FaultRunner(Journal journal, Fleet fleet, Target target) {
    this.journal = journal;
    this.workerInjectors = fleet.faults();
    injectors.putAll(workerInjectors);
    injectors.putAll(target.faults());
  }

  /** The wanted kinds of fault that can happen here. */
  Set<Fault> possible(Set<Fault> wanted) {
    return wanted.stream().filter(injectors::containsKey).collect(Collectors.toSet());
  }

  void inject(FaultSchedule.ScheduledFault scheduled) {
    Injector injector = requireNonNull(injectors.get(scheduled.fault()));
    Callable<Fault> injection =
        () -> {
          long at = System.nanoTime();
          int workerLosses = injector.inject(new SplittableRandom(scheduled.seed()));
          journal.write(
              new Injected(at, System.nanoTime(), scheduled.fault().toString(), workerLosses));
          return scheduled.fault();
        };
    pending.add(
        (workerInjectors.containsKey(scheduled.fault()) ? workerFaultThread : serverFaultThread)
            .submit(injection));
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
    workerFaultThread.shutdownNow();
    serverFaultThread.shutdownNow();
    Patience.until(
        "the faults have stopped",
        () -> workerFaultThread.isTerminated() && serverFaultThread.isTerminated());
  }
}
