package dev.errand.benchmarks;

import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.admin.QueueInfo;
import dev.errand.workflow.Workflow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Errand's work in one round, with default settings. Times are in nanoseconds. */
final class ErrandDriver implements Driver {
  private static final String QUEUE = "bench";
  private static final long SLOW_HANDLER_MILLIS = 10;
  private static final Executor ON_A_NEW_THREAD = action -> new Thread(action).start();

  static final Task<Payload, Integer> PLAIN =
      Task.of("plain", Payload.class, Integer.class).withQueue(QUEUE);
  private static final Task<Payload, Integer> KEYED =
      Task.of("keyed", Payload.class, Integer.class)
          .withQueue(QUEUE)
          .withLimit(Concurrency.max(1).per(Payload::tenant));

  private static final Workflow<Integer, Long> SUM =
      Workflow.define(
              "sum",
              Integer.class,
              Long.class,
              (flow, count) ->
                  flow.forEach("items", PLAIN, count.map(ErrandDriver::payloads))
                      .map(numbers -> numbers.stream().mapToLong(number -> number).sum()))
          .withQueue(QUEUE);

  final SingleRuns singles;
  private final Supplier<Errand> clients;
  private final Errand errand;
  private final List<Run<Integer>> submitted = new ArrayList<>();
  private final CountDownLatch closing = new CountDownLatch(1);
  private StartRecorder first = new StartRecorder(0);
  private int holding;
  private int blocked;

  /** Each client that the supplier gives is a new one. */
  ErrandDriver(Supplier<Errand> clients) {
    this.clients = clients;
    this.errand = clients.get();
    this.singles = new SingleRuns(errand, clients, submitted::addAll);
  }

  @Override
  public long[] answer(Request request) throws Exception {
    int runs = request.runs();
    long[] reply = {};
    switch (request.operation()) {
      case "submitKeyed" ->
          reply = new long[] {submit(KEYED, Payload.batches(runs, request.width()))};
      case "block" -> block(runs);
      case "drainFirst" -> reply = drainFirst(runs);
      case "verifyFirst" -> verifyFirst(runs);
      case "drainSlowly" -> reply = new long[] {drainSlowly(runs, request.width())};
      case "schedule" -> schedule(runs);
      case "fanOut" -> reply = new long[] {fanOut(runs)};
      default -> reply = singles.answer(request);
    }
    return reply;
  }

  @Override
  public long submit(int runs) {
    return submit(PLAIN, Payload.batches(runs));
  }

  private long submit(Task<Payload, Integer> task, Iterable<List<Payload>> batches) {
    long start = System.nanoTime();
    submitted.addAll(submitAll(task, batches));
    return System.nanoTime() - start;
  }

  /** Has a paused worker hold one key until the round ends, and submits runs that need that key. */
  void block(int runs) throws InterruptedException, TimeoutException {
    CountDownLatch held = new CountDownLatch(1);
    Worker holder =
        errand
            .worker()
            .handle(
                KEYED,
                (payload, context) -> {
                  held.countDown();
                  closing.await();
                  return payload.number();
                })
            .concurrency(1)
            .start();
    submitAll(KEYED, Payload.batches(1, 1));
    await(held);
    holder.pause();
    submitAll(KEYED, Payload.batches(runs, 1));
    holding = 1;
    blocked = runs;
  }

  @Override
  public long drain(int runs) throws InterruptedException, TimeoutException {
    CountDownLatch handled = new CountDownLatch(runs);
    long start = System.nanoTime();
    try (Worker unused = startWorker(errand, number -> handled.countDown())) {
      return awaitDrained(handled, start);
    }
  }

  private long awaitDrained(CountDownLatch handled, long start)
      throws InterruptedException, TimeoutException {
    await(handled);
    while (unfinished() > holding + blocked) {
      if (System.nanoTime() - start > TIMEOUT.toNanos()) {
        throw new TimeoutException("The workers left " + queue());
      }
      Thread.sleep(1);
    }
    return System.nanoTime() - start;
  }

  /**
   * Closes a worker once it has started that many runs, and so leaves the others waiting. Gives the
   * time until it has closed, and the number of runs that it had handled by then.
   */
  long[] drainFirst(int runs) throws InterruptedException, TimeoutException {
    first = new StartRecorder(submitted.size(), runs);
    long start = System.nanoTime();
    try (Worker unused = startWorker(errand, first::record)) {
      first.await();
    }
    long nanos = System.nanoTime() - start;
    return new long[] {nanos, first.started().length};
  }

  /** Times workers with the default concurrency and a client each, whose handlers sleep. */
  long drainSlowly(int runs, int workers) throws InterruptedException, TimeoutException {
    List<Errand> others = Stream.generate(clients).limit(workers).toList();
    try {
      CountDownLatch handled = new CountDownLatch(runs);
      TaskHandler<Payload, Integer> handler =
          (payload, context) -> {
            Thread.sleep(SLOW_HANDLER_MILLIS);
            handled.countDown();
            return payload.number();
          };
      long start = System.nanoTime();
      // Concurrently, as separate processes would.
      CompletableFuture.allOf(
              others.stream()
                  .map(other -> other.worker().handle(PLAIN, handler))
                  .map(each -> CompletableFuture.runAsync(each::start, ON_A_NEW_THREAD))
                  .toArray(CompletableFuture<?>[]::new))
          .join();
      return awaitDrained(handled, start);
    } finally {
      others.forEach(Errand::close);
    }
  }

  /** Adds runs that are not due before the round has ended. */
  void schedule(int runs) {
    for (List<Payload> batch : Payload.batches(runs)) {
      errand.submitAll(batch.stream().map(each -> PLAIN.call(each).after(TIMEOUT)).toList());
    }
    blocked += runs;
  }

  /** Times from the submit of a workflow, with a worker waiting, until its result is here. */
  long fanOut(int runs) throws InterruptedException, TimeoutException {
    try (Worker worker = startWorker(errand, number -> {})) {
      worker.awaitIdle(TIMEOUT);
      long start = System.nanoTime();
      long sum = errand.submit(SUM.call(runs)).await(TIMEOUT);
      long nanos = System.nanoTime() - start;
      if (sum != (long) runs * (runs - 1) / 2) {
        throw new IllegalStateException("The sum of " + runs + " results is " + sum + ".");
      }
      return nanos;
    }
  }

  /** Reads every result back from the server, and checks that only the blocked runs are left. */
  @Override
  public void verify(int runs) throws InterruptedException, ExecutionException, TimeoutException {
    if (submitted.size() != runs || unfinished() != holding + blocked) {
      throw new IllegalStateException(submitted.size() + " of " + runs + " runs left " + queue());
    }
    verifyResults(IntStream.range(0, runs).toArray());
  }

  /** As {@link #verify}, for the runs that {@link #drainFirst} has handled. */
  void verifyFirst(int runs) throws InterruptedException, ExecutionException, TimeoutException {
    first.verify(runs);
    if (unfinished() != submitted.size() - runs + blocked) {
      throw new IllegalStateException(runs + " of " + submitted.size() + " runs left " + queue());
    }
    verifyResults(first.started());
  }

  private void verifyResults(int[] numbers)
      throws InterruptedException, ExecutionException, TimeoutException {
    for (int from = 0; from < numbers.length; from += BATCH) {
      List<CompletableFuture<Outcome<Integer>>> outcomes =
          Arrays.stream(numbers, from, Math.min(numbers.length, from + BATCH))
              .mapToObj(number -> submitted.get(number).completion().toCompletableFuture())
              .toList();
      for (int i = 0; i < outcomes.size(); i++) {
        int number = numbers[from + i];
        Outcome<Integer> outcome = outcomes.get(i).get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        if (!outcome.equals(new Outcome.Succeeded<>(number))) {
          throw new IllegalStateException("Run number " + number + " ended as " + outcome);
        }
      }
    }
  }

  @Override
  public void close() {
    closing.countDown();
    errand.close();
  }

  private List<Run<Integer>> submitAll(
      Task<Payload, Integer> task, Iterable<List<Payload>> batches) {
    List<Run<Integer>> handles = new ArrayList<>();
    for (List<Payload> batch : batches) {
      handles.addAll(errand.submitAll(batch.stream().map(task::call).toList()));
    }
    return handles;
  }

  static Worker startWorker(Errand errand, IntConsumer onStart) {
    TaskHandler<Payload, Integer> handler =
        (payload, context) -> {
          onStart.accept(payload.number());
          return payload.number();
        };
    return errand
        .worker()
        .handle(PLAIN, handler)
        .handle(KEYED, handler)
        .handle(SUM)
        .concurrency(CONCURRENCY)
        .start();
  }

  private static List<Payload> payloads(int count) {
    return IntStream.range(0, count).mapToObj(Payload::of).toList();
  }

  private long unfinished() {
    QueueInfo queue = queue();
    return queue.length() + queue.running();
  }

  private QueueInfo queue() {
    return errand.admin().queues().get(QUEUE);
  }

  private static void await(CountDownLatch latch) throws InterruptedException, TimeoutException {
    if (!latch.await(TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
      throw new TimeoutException(latch.getCount() + " runs did not start.");
    }
  }
}
