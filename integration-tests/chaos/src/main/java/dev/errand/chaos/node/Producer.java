package dev.errand.chaos.node;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.CancelReason;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Announced;
import dev.errand.chaos.history.Entry.Answered;
import dev.errand.chaos.history.Entry.Offered;
import dev.errand.chaos.history.Entry.Receipt;
import dev.errand.chaos.history.Entry.Refused;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Journal;
import dev.errand.chaos.history.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Submits a workload at a steady rate. It repeats a submit that throws. */
final class Producer {
  private static final long TICK_MILLIS = 100;

  /**
   * With more queued runs than this the producer waits, so that the faults meet work in progress
   * and not one long backlog.
   */
  private static final long MAX_QUEUED = 2000;

  private static final int TICKS_BETWEEN_CHECKS = 5;

  /** One run in this many is awaited, unless the settings say to await all. */
  private static final int AWAITS_ONE_IN = 20;

  private final Errand errand;
  private final Journal journal;
  private final Settings settings;
  private final Workload workload;
  private final AtomicInteger waits = new AtomicInteger();
  private final List<Graph> graphs = new ArrayList<>();
  private final List<Run<String>> toCancel = new ArrayList<>();
  private volatile boolean stopping;

  Producer(Errand errand, Journal journal, Settings settings, int index) {
    this.errand = errand;
    this.journal = journal;
    this.settings = settings;
    this.workload = new Workload(settings.seed(), index, settings.stateful());
  }

  /** Returns after {@link #stop}, when every graph that it has begun is submitted. */
  void produce(double callsPerSecond) throws InterruptedException {
    double credit = 0;
    long before = System.nanoTime();
    for (long tick = 0; !stopping || !graphs.isEmpty(); tick++) {
      Thread.sleep(TICK_MILLIS);
      while (tick % TICKS_BETWEEN_CHECKS == 0 && !stopping && queued() > MAX_QUEUED) {
        Thread.sleep(TICK_MILLIS * TICKS_BETWEEN_CHECKS);
      }
      long now = System.nanoTime();
      // After an outage the producer catches up on one second of calls at most.
      credit += callsPerSecond * Math.min(1, (now - before) / 1e9);
      before = now;
      while (credit > 0 && !stopping) {
        List<Job> parts = workload.next();
        graphs.add(new Graph(new ArrayList<>(parts), new HashMap<>()));
        credit -= parts.size();
      }
      cancel();
      submitWhatIsReady();
    }
  }

  void stop() {
    stopping = true;
  }

  /** How many awaited runs have not reported an outcome. */
  int waits() {
    return waits.get();
  }

  private long queued() throws InterruptedException {
    return Outages.retry(() -> errand.admin().queues().list()).stream()
        .mapToLong(queue -> queue.queued() + queue.waiting())
        .sum();
  }

  private void cancel() throws InterruptedException {
    for (Run<String> run : toCancel) {
      if (Outages.retry(run::cancel)) {
        journal.write(
            new Announced(
                System.nanoTime(), run.id(), RunState.CANCELLED, CancelReason.REQUESTED.name()));
      }
    }
    toCancel.clear();
  }

  private void submitWhatIsReady() throws InterruptedException {
    List<Job> jobs = new ArrayList<>();
    List<Call<String>> calls = new ArrayList<>();
    List<Graph> owners = new ArrayList<>();
    for (Graph graph : graphs) {
      for (Job job : graph.takeReady()) {
        jobs.add(job);
        calls.add(graph.call(job));
        owners.add(graph);
      }
    }
    graphs.removeIf(graph -> graph.left.isEmpty());
    List<Run<String>> runs =
        jobs.isEmpty() ? List.of() : Outages.retry(() -> trySubmit(jobs, calls));
    for (int i = 0; i < runs.size(); i++) {
      Job job = jobs.get(i);
      owners.get(i).runs.put(job.part(), runs.get(i));
      if (job.kind() == Kind.CANCELLED) {
        toCancel.add(runs.get(i));
      }
      if (settings.stateful() && (settings.awaitsAll() || job.number() % AWAITS_ONE_IN == 0)) {
        follow(runs.get(i));
      }
    }
  }

  private List<Run<String>> trySubmit(List<Job> jobs, List<Call<String>> calls) {
    long since = System.nanoTime();
    journal.write(new Offered(since, jobs));
    List<Run<String>> runs;
    try {
      runs = errand.submitAll(calls);
    } catch (BackendException e) {
      journal.write(new Refused(System.nanoTime(), since, String.valueOf(e.getMessage())));
      throw e;
    }
    List<Receipt> receipts =
        IntStream.range(0, runs.size())
            .mapToObj(
                i -> new Receipt(jobs.get(i).name(), runs.get(i).id(), runs.get(i).disposition()))
            .toList();
    journal.write(new Answered(System.nanoTime(), receipts));
    return runs;
  }

  /** A wait that fails stays in the count, and so is reported. */
  @SuppressWarnings("FutureReturnValueIgnored")
  private void follow(Run<String> run) {
    waits.incrementAndGet();
    run.completion()
        .thenAccept(
            outcome -> {
              journal.write(Observations.of(run.id(), outcome, settings.awaitsAll()));
              waits.decrementAndGet();
            });
  }

  /** The parts of one number: those that are still to submit, and the runs of the others. */
  private record Graph(List<Job> left, Map<Integer, Run<String>> runs) {
    List<Job> takeReady() {
      List<Job> ready =
          left.stream().filter(job -> runs.keySet().containsAll(job.after())).toList();
      left.removeAll(ready);
      return ready;
    }

    Call<String> call(Job job) {
      return job.after().isEmpty()
          ? Tasks.call(job)
          : Tasks.call(job).dependsOn(job.after().stream().map(runs::get).toArray(Run<?>[]::new));
    }
  }
}
