package dev.errand.testkit.contract;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;

/** Waits in real time. The bound is there to end a failing test, and says nothing about speed. */
final class Waits {
  static final Duration LONG = Duration.ofSeconds(30);

  private Waits() {}

  /** Repeats the assertion until it holds. */
  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .atMost(LONG)
        .untilAsserted(assertion);
  }

  /** Starts the action on this many threads at one moment, and gives their answers in order. */
  static <T> List<T> together(int threads, IntFunction<T> action)
      throws InterruptedException, ExecutionException {
    CyclicBarrier start = new CyclicBarrier(threads);
    List<Callable<T>> jobs = new ArrayList<>();
    for (int i = 0; i < threads; i++) {
      int index = i;
      jobs.add(
          () -> {
            start.await();
            return action.apply(index);
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      List<T> answers = new ArrayList<>();
      for (Future<T> answer : pool.invokeAll(jobs)) {
        answers.add(answer.get());
      }
      return answers;
    } finally {
      pool.shutdownNow();
    }
  }
}
