package dev.errand.integration;

import com.codahale.metrics.MetricRegistry;
import dev.errand.Admin;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.admin.History;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.RunFilter;
import dev.errand.core.Errands;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.awaitility.Awaitility;

/**
 * Reads runs that are together larger than its heap, in every way that reads many. Its argument is
 * a URL. It prints what it found, and exits with 1 if anything throws.
 */
public final class SmallHeapProgram {
  static final int RUNS = 64;
  static final int SIZE = 1_500_000;

  private static final Duration LONG = Duration.ofSeconds(120);
  private static final Task<String, String> EXPORT = Task.of("export", String.class, String.class);
  private static final Task<String, String> BROKEN =
      Task.of("broken", String.class, String.class).withRetry(Retry.none());

  private SmallHeapProgram() {}

  public static void main(String[] args) throws Exception {
    Errands.Builder builder =
        Errands.builder().url(args[0]).namespace(args[1]).metrics(new MetricRegistry());
    try (Errand errand = builder.connect()) {
      Admin admin = errand.admin();
      List<Run<String>> runs = new ArrayList<>();
      for (int i = 0; i < RUNS; i++) {
        runs.add(errand.submit(EXPORT.call("x".repeat(SIZE))));
      }
      report("listed", admin.runs(RunFilter.all(), RUNS).items(), RunStatus::payload);
      report("queued", admin.queues().runs("default", RunState.QUEUED, RUNS), RunStatus::payload);

      errand
          .worker()
          .concurrency(2)
          .handle(EXPORT, (text, context) -> text)
          .start()
          .runUntilEmpty();
      awaitAll(runs);
      errand.submit(BROKEN.call("").dependsOn(runs.toArray(Run<?>[]::new))).cancel();
      Function<RunStatus, String> result =
          run -> ((Outcome.Succeeded<String>) run.outcome().orElseThrow()).value();
      report(
          "succeeded",
          admin.runs(RunFilter.all().inState(RunState.SUCCEEDED), RUNS).items(),
          result);
      admin.history().ifPresent(history -> reportHistory(history, result));

      for (int i = 0; i < RUNS; i++) {
        errand
            .schedules()
            .put(Schedule.every("s" + i, Duration.ofDays(1), BROKEN.call("x".repeat(SIZE))));
        errand.schedules().trigger("s" + i);
      }
      System.out.println("schedules " + errand.schedules().list().size());
      errand
          .worker()
          .concurrency(2)
          .handle(BROKEN, (text, context) -> text.substring(-1))
          .start()
          .runUntilEmpty();
      report("dead", admin.deadLetters().list(RUNS).items(), RunStatus::payload);
      System.out.println("purged " + admin.deadLetters().purgeAll());
    }
  }

  private static void awaitAll(List<Run<String>> runs) throws InterruptedException {
    CountDownLatch whole = new CountDownLatch(RUNS);
    for (Run<String> run : runs) {
      run.completion()
          .thenAccept(
              outcome -> {
                if (((Outcome.Succeeded<String>) outcome).value().length() == SIZE) {
                  whole.countDown();
                }
              });
    }
    System.out.println("completed " + whole.await(LONG.toSeconds(), TimeUnit.SECONDS));
  }

  private static void reportHistory(History history, Function<RunStatus, String> result) {
    HistoryQuery query = HistoryQuery.all().ofTask("export");
    Awaitility.await().atMost(LONG).until(() -> history.summarize(query).succeeded() == RUNS);
    report("history", history.list(query, RUNS).items(), result);
  }

  /** The first of the list is kept whole, and the last is read on demand. */
  private static void report(String name, List<RunStatus> runs, Function<RunStatus, String> part) {
    int first = part.apply(runs.get(0)).length();
    int last = part.apply(runs.get(runs.size() - 1)).length();
    System.out.println(name + " " + runs.size() + " " + first + " " + last);
  }
}
