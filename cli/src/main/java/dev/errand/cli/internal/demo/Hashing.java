package dev.errand.cli.internal.demo;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.ProgressBar;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;

/**
 * Submits a run for each file, executes the runs, and collects the outcomes.
 *
 * <p>Each demo has a queue of its own, because another demo in the namespace may be on a machine,
 * or run as a user, that cannot read these files.
 */
final class Hashing {
  private static final int BATCH = 500;
  private static final int MAX_IN_FLIGHT = 4 * BATCH;
  private static final int CONCURRENCY = 8;
  private static final Duration MAX_OUTAGE = Duration.ofSeconds(15);

  /** Opening a file and making its run take about as long as reading this many bytes. */
  private static final double BYTES_PER_RUN = 64 * 1024;

  private record Pending(
      Entry entry, String runId, CompletableFuture<Outcome<HashFile.Digest>> outcome) {}

  private final Errand errand;
  private final Tree tree;
  private final ProgressBar bar;
  private final String queue = "demo-" + UUID.randomUUID().toString().substring(0, 13);
  private final Task<HashFile.Source, HashFile.Digest> task = HashFile.TASK.withQueue(queue);
  private final BlockingQueue<Pending> ended = new LinkedBlockingQueue<>();
  private final LongAdder bytesRead = new LongAdder();
  private final Results results = new Results();
  private volatile boolean abandoned;
  private int submitted;

  Hashing(Errand errand, Tree tree, ProgressBar bar) {
    this.errand = errand;
    this.tree = tree;
    this.bar = bar;
  }

  Results run() throws InterruptedException {
    // A transport alone has no results. This call throws there, before the demo submits any run.
    errand.findById(task, queue);
    try (Worker worker =
        errand
            .worker()
            .handle(task, (source, context) -> HashFile.hash(source, bytesRead::add))
            .concurrency(CONCURRENCY)
            .gracePeriod(Duration.ofMillis(100))
            .closeOnShutdown(false)
            .start()) {
      Thread onSignal = new Thread(() -> abandon(worker), "errand-demo-abandon");
      Runtime.getRuntime().addShutdownHook(onSignal);
      try {
        collect(worker);
      } finally {
        if (abandoned) {
          // The hook needs the connection, and the JVM halts with the signal's code once it ends.
          Thread.currentThread().join();
        }
        Runtime.getRuntime().removeShutdownHook(onSignal);
      }
    }
    return results;
  }

  private void collect(Worker worker) throws InterruptedException {
    int total = tree.entries().size();
    long healthyAt = System.nanoTime();
    while (results.count() < total && !abandoned) {
      if (submitted < total && submitted - results.count() + BATCH <= MAX_IN_FLIGHT) {
        submit(tree.entries().subList(submitted, Math.min(total, submitted + BATCH)));
      } else {
        takeOutcome();
      }
      showProgress(total);
      if (worker.isHealthy()) {
        healthyAt = System.nanoTime();
      } else if (System.nanoTime() - healthyAt > MAX_OUTAGE.toNanos()) {
        throw new BackendException(
            "The server has not answered for " + MAX_OUTAGE.toSeconds() + " seconds.");
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // takeOutcome reads the result or the failure.
  private synchronized void submit(List<Entry> batch) {
    if (abandoned) {
      return;
    }
    List<Run<HashFile.Digest>> runs =
        errand.submitAll(
            batch.stream().map(entry -> task.call(new HashFile.Source(entry.uri()))).toList());
    for (int i = 0; i < runs.size(); i++) {
      Run<HashFile.Digest> run = runs.get(i);
      Pending pending = new Pending(batch.get(i), run.id(), run.completion().toCompletableFuture());
      pending.outcome().whenComplete((outcome, problem) -> ended.add(pending));
    }
    submitted += batch.size();
  }

  private void takeOutcome() throws InterruptedException {
    Pending next = ended.poll(100, TimeUnit.MILLISECONDS);
    if (next == null) {
      return;
    }
    try {
      results.add(next.entry(), next.runId(), next.outcome().join());
    } catch (CompletionException e) {
      throw e.getCause() instanceof ErrandException cause ? cause : e;
    }
  }

  private void showProgress(int total) {
    long bytes = bytesRead.sum();
    bar.update(
        (bytes + results.count() * BYTES_PER_RUN) / (tree.bytes() + total * BYTES_PER_RUN),
        () ->
            String.format(
                Locale.ROOT, "%,d/%,d files, %s", results.count(), total, Formats.bytes(bytes)));
  }

  /** No other worker serves this queue, so runs that were left in it would stay for ever. */
  private synchronized void abandon(Worker worker) {
    abandoned = true;
    worker.close();
    try {
      errand.admin().queues().clear(queue);
    } catch (BackendException e) {
      System.err.println("errand: Runs may be left in the queue " + queue + ". " + e.getMessage());
    }
  }
}
