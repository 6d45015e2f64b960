package dev.errand.benchmarks;

import static dev.errand.benchmarks.Driver.TIMEOUT;
import static dev.errand.benchmarks.ErrandDriver.PLAIN;
import static dev.errand.benchmarks.ErrandDriver.startWorker;
import static java.util.Objects.requireNonNull;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Worker;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Errand's work where runs arrive one at a time. Times are in nanoseconds. */
final class SingleRuns {
  private static final long PICKUP_PAUSE_MILLIS = 5;
  private static final int PACED_CALLERS = 64;
  private static final long MILLIS = 1_000_000;

  /** Leaves time to submit every delayed run before the first is due. */
  private static final long LEAD_MILLIS = 2_000;

  private final Errand errand;
  private final Supplier<Errand> clients;
  private final Consumer<List<Run<Integer>>> submitted;
  private StartRecorder served = new StartRecorder(0);
  private @Nullable Worker serving;

  /** Hands each run to {@code submitted}, in the order of their numbers. */
  SingleRuns(Errand errand, Supplier<Errand> clients, Consumer<List<Run<Integer>>> submitted) {
    this.errand = errand;
    this.clients = clients;
    this.submitted = submitted;
  }

  long[] answer(Request request) throws Exception {
    int runs = request.runs();
    return switch (request.operation()) {
      case "submitEach" -> new long[] {submitEach(runs, request.width(), number -> {})};
      case "pace" -> pace(runs, request.width());
      case "serve" -> serve(runs);
      case "collect" -> collect();
      case "pickup" -> pickup(runs);
      case "trickle" -> trickle(runs);
      case "lateness" -> lateness(runs);
      default -> throw new IllegalArgumentException("No such operation: " + request);
    };
  }

  /**
   * Submits at a steady rate, in one batch for each millisecond, and returns the time of each run's
   * submit.
   */
  long[] pace(int runs, int perSecond) throws InterruptedException, ExecutionException {
    long[] times = new long[runs];
    long start = System.nanoTime() + 50 * MILLIS;
    submitEach(
        runs,
        PACED_CALLERS,
        number -> {
          long moment = start + number * 1000L / perSecond * MILLIS;
          while (moment - System.nanoTime() > 0) {
            LockSupport.parkNanos(moment - System.nanoTime());
          }
          times[number] = System.nanoTime();
        });
    return times;
  }

  /** Starts a worker that notes when each of that many runs starts. */
  long[] serve(int runs) throws InterruptedException, TimeoutException {
    served = new StartRecorder(runs);
    serving = startWorker(errand, served::record);
    serving.awaitIdle(TIMEOUT);
    return new long[0];
  }

  /** Waits for the runs of {@link #serve}, closes its worker, and gives their times. */
  long[] collect() throws InterruptedException, TimeoutException {
    try (Worker unused = requireNonNull(serving, "No worker is serving.")) {
      served.await();
    }
    return IntStream.of(served.started()).mapToLong(served::startOf).toArray();
  }

  long[] pickup(int runs) throws InterruptedException, TimeoutException {
    BlockingQueue<Long> starts = new LinkedBlockingQueue<>();
    long[] times = new long[runs];
    try (Worker worker = startWorker(errand, number -> starts.add(System.nanoTime()))) {
      worker.awaitIdle(TIMEOUT);
      Thread.sleep(20 * PICKUP_PAUSE_MILLIS);
      for (int number = 0; number < runs; number++) {
        long before = System.nanoTime();
        submit(Payload.of(number));
        Long startedAt = starts.poll(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        times[number] = requireNonNull(startedAt, "The run did not start.") - before;
        Thread.sleep(PICKUP_PAUSE_MILLIS);
      }
    }
    return times;
  }

  /** The worker has a client of its own, so it hears of a run only through the server. */
  long[] trickle(int runs) throws InterruptedException, TimeoutException {
    StartRecorder recorder = new StartRecorder(runs);
    try (Errand other = clients.get();
        Worker worker = startWorker(other, recorder::record)) {
      worker.awaitIdle(TIMEOUT);
      return RandomArrivals.pickups(runs, this::submit, recorder);
    }
  }

  /** Makes one run due each millisecond, and gives how long after that time each started. */
  long[] lateness(int runs) throws InterruptedException, TimeoutException {
    serve(runs);
    // The monotonic clock is read first, so an error can only make a run look later.
    long origin = System.nanoTime();
    Instant now = Instant.now();
    Instant first = now.truncatedTo(ChronoUnit.MILLIS).plusMillis(LEAD_MILLIS);
    for (List<Payload> batch : Payload.batches(runs)) {
      submitted.accept(
          errand.submitAll(
              batch.stream()
                  .map(each -> PLAIN.call(each).at(first.plusMillis(each.number())))
                  .toList()));
    }
    long[] starts = collect();
    long firstDue = origin + Duration.between(now, first).toNanos();
    return IntStream.range(0, runs).mapToLong(n -> starts[n] - firstDue - n * MILLIS).toArray();
  }

  private void submit(Payload payload) {
    submitted.accept(List.of(errand.submit(PLAIN.call(payload))));
  }

  private long submitEach(int runs, int callers, IntConsumer before)
      throws InterruptedException, ExecutionException {
    AtomicReferenceArray<Run<Integer>> handles = new AtomicReferenceArray<>(runs);
    AtomicInteger next = new AtomicInteger();
    Callable<Boolean> caller =
        () -> {
          for (int number = next.getAndIncrement();
              number < runs;
              number = next.getAndIncrement()) {
            before.accept(number);
            handles.set(number, errand.submit(PLAIN.call(Payload.of(number))));
          }
          return true;
        };
    ExecutorService threads = Executors.newFixedThreadPool(callers);
    try {
      long start = System.nanoTime();
      for (Future<Boolean> each : threads.invokeAll(Collections.nCopies(callers, caller))) {
        each.get();
      }
      long nanos = System.nanoTime() - start;
      submitted.accept(IntStream.range(0, runs).mapToObj(handles::get).toList());
      return nanos;
    } finally {
      threads.shutdownNow();
    }
  }
}
