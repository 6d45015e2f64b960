package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Run;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;

/** Keeps submitting runs while a test disturbs the server, and remembers those accepted. */
final class Load implements AutoCloseable {
  private static final int MOST_RUNS = 50_000;

  private final Errand errand;
  private final Map<Integer, Run<Integer>> accepted = new ConcurrentHashMap<>();
  private final CompletableFuture<Void> submitter;
  private volatile boolean stopped;

  Load(Errand errand) {
    this.errand = errand;
    this.submitter = CompletableFuture.runAsync(this::submit, job -> new Thread(job).start());
  }

  /** Waits until a further hundred runs have been accepted. */
  void awaitProgress() {
    int before = accepted.size();
    eventually().until(() -> accepted.size() >= before + 100 || submitter.isDone());
    assertThat(submitter).isNotDone();
  }

  /** Stops, and checks that every accepted run succeeds in its first attempt. */
  void assertNothingWasLost() throws Exception {
    close();
    for (Map.Entry<Integer, Run<Integer>> run : accepted.entrySet()) {
      assertThat(run.getValue().await(PATIENCE)).isEqualTo(2 * run.getKey());
      assertThat(run.getValue().status().attempts()).isEqualTo(1);
    }
  }

  @Override
  public void close() {
    stopped = true;
    submitter.join();
  }

  private void submit() {
    for (int number = 0; number < MOST_RUNS && !stopped; number++) {
      try {
        accepted.put(number, errand.submit(DOUBLE.call(number)));
      } catch (BackendException refused) {
        // Nothing is promised for a call that was not accepted.
      }
      LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
    }
  }
}
