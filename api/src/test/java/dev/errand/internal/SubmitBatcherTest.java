package dev.errand.internal;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubmitBatcherTest {
  private static final int MOST_BYTES = 256 * 1024;

  /** The ids of each request's callers. */
  private final List<List<String>> requests = new CopyOnWriteArrayList<>();

  private final CompletableFuture<Void> answer = new CompletableFuture<>();
  private final Map<String, FutureTask<List<Receipt>>> callers = new HashMap<>();
  private final SubmitBatcher submits = new SubmitBatcher(run -> run.payload().length, this::send);

  @AfterEach
  void release() {
    answer.complete(null);
  }

  @ParameterizedTest
  @CsvSource({
    "100, 0, 100, 0, '[[first], [a, b]]'",
    "100, 0, 101, 0, '[[first], [a], [b]]'",
    "200, 0, 1, 0, '[[first], [a], [b]]'",
    "201, 0, 1, 0, '[[first], [a], [b]]'",
    "1, 131072, 1, 131072, '[[first], [a, b]]'",
    "1, 131072, 1, 131073, '[[first], [a], [b]]'",
    "1, " + MOST_BYTES + ", 1, 1, '[[first], [a], [b]]'",
    "1, " + (MOST_BYTES + 1) + ", 1, 1, '[[first], [a], [b]]'"
  })
  void callersGatherBehindARequestAsFarAsTheyFit(
      int runsOfA, int bytesOfA, int runsOfB, int bytesOfB, String sent) throws Exception {
    submit("first", 1, 0);
    submit("a", runsOfA, bytesOfA);
    submit("b", runsOfB, bytesOfB);
    if (!sent.contains("a, b")) {
      // A full batch does not wait for the first request.
      callers.get("a").get();
    }
    answer.complete(null);

    assertThat(callers.get("a").get()).hasSize(runsOfA).map(Receipt::id).containsOnly("a");
    assertThat(callers.get("b").get()).hasSize(runsOfB).map(Receipt::id).containsOnly("b");
    assertThat(requests).hasToString(sent);
  }

  @ParameterizedTest
  @CsvSource({"down, away", "broken, java.lang.IllegalStateException: bug"})
  void failureReachesEveryCallerOfItsRequestAndNoLaterOne(String id, String message)
      throws Exception {
    submit("first", 1, 0);
    submit(id, 1, 0);
    submit("b", 1, 0);

    answer.complete(null);

    for (String caller : List.of(id, "b")) {
      assertThatThrownBy(callers.get(caller)::get)
          .cause()
          .isInstanceOf(BackendException.class)
          .hasMessage(message);
    }
    submit("later", 1, 0);
    assertThat(callers.get("later").get()).hasSize(1);
  }

  @Test
  void callersBehindAFullBatchShareTheNextRequest() throws Exception {
    submit("first", 1, 0);
    submit("held", 200, 0);
    submit("b", 1, 0);
    submit("c", 1, 0);
    await().until(() -> requests.size() == 2);
    answer.complete(null);

    callers.get("c").get();
    assertThat(requests).hasToString("[[first], [held], [b, c]]");
  }

  /** Returns when the caller waits for another, or has its answer. */
  private void submit(String id, int runs, int bytes) {
    NewRun run =
        new NewRun(id, "t", "q", 5, NewRun.Timing.NOW, null, null, new byte[0], new byte[bytes]);
    FutureTask<List<Receipt>> call =
        new FutureTask<>(() -> submits.submit(Collections.nCopies(runs, run)));
    callers.put(id, call);
    Thread thread = new Thread(call);
    thread.setDaemon(true);
    thread.start();
    await()
        .pollInterval(ofMillis(1))
        .until(() -> call.isDone() || thread.getState() == Thread.State.WAITING);
  }

  private List<List<Receipt>> send(List<List<NewRun>> calls) {
    List<String> ids = calls.stream().map(runs -> runs.get(0).id()).toList();
    requests.add(ids);
    switch (ids.get(0)) {
      case "first", "held" -> answer.join();
      case "down" -> throw new BackendException("away");
      case "broken" -> throw new IllegalStateException("bug");
      default -> {}
    }
    return calls.stream()
        .map(runs -> runs.stream().map(run -> new Receipt(run.id(), Disposition.ACCEPTED)).toList())
        .toList();
  }
}
