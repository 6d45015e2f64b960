package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.core.Errands;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** A plain task, and the steps that many tests share. */
final class Work {
  /** The bound on any wait. Only a test that fails comes near it. */
  static final Duration PATIENCE = Duration.ofSeconds(90);

  static final Task<Integer, Integer> DOUBLE = Task.of("double", Integer.class, Integer.class);

  private Work() {}

  static ConditionFactory eventually() {
    return Awaitility.await()
        .atMost(PATIENCE)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(20));
  }

  static Worker.Builder doubler(Errand errand) {
    return errand.worker().handle(DOUBLE, (number, context) -> 2 * number);
  }

  /** A call for each number from 0 up to the count. */
  static <R> List<Call<R>> calls(Task<Integer, R> task, int count) {
    return IntStream.range(0, count).mapToObj(task::call).toList();
  }

  /** Checks the runs of {@link #calls} of {@link #DOUBLE}. */
  static void assertDoubled(List<Run<Integer>> runs) throws InterruptedException, TimeoutException {
    assertThat(runs).isNotEmpty();
    for (int i = 0; i < runs.size(); i++) {
      assertThat(runs.get(i).await(PATIENCE)).isEqualTo(2 * i);
    }
  }

  /** Has one client submit and await runs that another executes. */
  static void assertRunsWork(String url) throws InterruptedException, TimeoutException {
    try (Errand client = Errands.connect(url);
        Errand other = Errands.connect(url)) {
      doubler(other).start();
      assertDoubled(client.submitAll(calls(DOUBLE, 20)));
    }
  }
}
