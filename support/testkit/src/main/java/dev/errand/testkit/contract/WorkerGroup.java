package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.Priority;
import dev.errand.RateLimit;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a worker takes, how it is controlled while it runs, and how it is listed. */
abstract class WorkerGroup extends EngineGroup {
  record Resize(String image, int width) {}

  WorkerGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void workerExecutesNoMoreThanItsConcurrency() throws Exception {
    BlockingHandler hold = hold();
    List<Run<String>> runs = submitMany(ECHO, 200);

    errand.worker().handle(ECHO, hold).concurrency(3).prefetch(2).start();

    hold.awaitStarted(3);
    assertThat(errand.admin().queues().get(ECHO.queue()).running()).isBetween(3L, 5L);
    hold.releaseAll();
    results(runs);
    assertThat(hold.peak()).isEqualTo(3);
  }

  @Test
  void runsClaimedAheadOfASlowHandlerGoToAnotherWorker() throws Exception {
    BlockingHandler hold = hold();
    List<Run<String>> runs = submitMany(ECHO, 300);
    errand
        .worker()
        .concurrency(1)
        .prefetch(50)
        .handle(
            ECHO,
            (payload, context) -> payload.equals("200") ? hold.handle(payload, context) : payload)
        .start();
    hold.awaitStarted("200");

    start(ECHO, ECHOING);

    assertThat(results(runs.subList(201, 300))).isEqualTo(numbers(300).subList(201, 300));
    assertThat(runs.get(201).status().attempts()).isEqualTo(1);
  }

  @Test
  void severalWorkersExecuteEachRunOnce() throws Exception {
    List<String> executed = Collections.synchronizedList(new ArrayList<>());
    for (int i = 0; i < 3; i++) {
      connect().worker().handle(ECHO, noting(executed)).concurrency(4).start();
    }

    results(submitMany(ECHO, 1_000));

    assertThat(executed).hasSize(1_000).doesNotHaveDuplicates();
  }

  @Test
  void queuesShareTheWorkerByWeight() throws Exception {
    errand.submitAll(Collections.nCopies(200, ECHO.call("heavy").queue("heavy")));
    errand.submitAll(
        Collections.nCopies(200, ECHO.call("light").queue("light").priority(Priority.CRITICAL)));
    List<String> order = new CopyOnWriteArrayList<>();

    errand
        .worker()
        .handle(ECHO, noting(order))
        .queue("heavy", 3)
        .queue("light", 1)
        .concurrency(1)
        .prefetch(0)
        .start()
        .runUntilEmpty();

    assertThat(order).hasSize(400);
    assertThat(Collections.frequency(order.subList(0, 200), "heavy")).isBetween(135, 165);
  }

  @Test
  void workerCanBeKeptToNamedQueues() throws Exception {
    Run<String> left = errand.submit(ECHO.call("left"));
    Run<String> taken = errand.submit(ECHO.call("taken").queue("only"));

    errand.worker().handle(ECHO, ECHOING).onlyQueues("only").start().awaitIdle(LONG);

    assertThat(taken.status().state()).isEqualTo(SUCCEEDED);
    assertUntouched(left, QUEUED);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void workerNeedsOneHandlerForEachName() throws Exception {
    assertThatIllegalStateException().isThrownBy(() -> errand.worker().start());
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                errand
                    .worker()
                    .handle(ECHO, ECHOING)
                    .handle(
                        Task.of("other", String.class, String.class).withAlias("echo"), ECHOING))
        .withMessageContaining("echo");
  }

  @Test
  void liveWorkerIsListedWithItsTasksUntilItCloses() throws Exception {
    Task<Resize, Void> resize =
        Task.of("a.resize", Resize.class).withQueue("images").withAlias("old");
    Worker worker =
        connect()
            .worker()
            .handle(ECHO, ECHOING)
            .handle(resize, (payload, context) -> null)
            .queue("images", 3)
            .concurrency(7)
            .start();

    eventually(
        () ->
            assertThat(errand.admin().workers())
                .extracting(WorkerInfo::id, WorkerInfo::concurrency, WorkerInfo::queues)
                .containsExactly(tuple(worker.id(), 7, Map.of("default", 1, "images", 3))));
    List<TaskInfo> catalogue = errand.admin().catalogue();
    assertThat(catalogue)
        .extracting(TaskInfo::name, TaskInfo::queue, TaskInfo::aliases)
        .containsSubsequence(
            tuple("a.resize", "images", List.of("old")), tuple("echo", "default", List.of()));
    JsonNode schema = new ObjectMapper().readTree(catalogue.get(0).payloadSchema());
    assertThat(schema.at("/properties/width/type").asText()).isEqualTo("integer");
    worker.close();
    assertThat(errand.admin().workers()).isEmpty();
    assertThat(errand.admin().catalogue()).isEmpty();
  }

  @Test
  void pausedWorkerFinishesWhatRunsAndTakesNoMore() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = start(ECHO, hold);
    Run<String> running = errand.submit(ECHO.call("running"));
    hold.awaitStarted("running");

    worker.pause();
    Run<String> next = errand.submit(ECHO.call("next"));
    hold.releaseAll();

    assertThat(running.await(LONG)).isEqualTo("running");
    awaitState(next, QUEUED);
    assertThat(hold.started()).containsExactly("running");
    worker.resume();
    assertThat(next.await(LONG)).isEqualTo("next");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void raisedConcurrencyTakesEffectWhileHandlersRun() throws Exception {
    BlockingHandler hold = hold();
    submitMany(ECHO, 10);
    Worker worker = errand.worker().handle(ECHO, hold).concurrency(1).start();
    hold.awaitStarted(1);

    worker.setConcurrency(4);

    hold.awaitStarted("0", "1", "2", "3");
    assertThatIllegalArgumentException().isThrownBy(() -> worker.setConcurrency(0));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void loweredConcurrencyInterruptsNothingAndBoundsWhatFollows() throws Exception {
    BlockingHandler before = hold();
    BlockingHandler after = hold();
    Task<String, String> later = Task.of("later", String.class, String.class);
    Worker worker =
        errand.worker().handle(ECHO, before).handle(later, after).concurrency(4).start();
    List<Run<String>> first = submitMany(ECHO, 4);
    before.awaitStarted(4);

    worker.setConcurrency(1);
    List<Run<String>> second = submitMany(later, 20);
    before.releaseAll();

    results(first);
    after.awaitStarted("0");
    after.releaseAll();
    results(second);
    assertThat(before.interrupted()).isEmpty();
    assertThat(after.peak()).isEqualTo(1);
  }

  @Test
  void workerIsIdleOnlyWhenNothingExecutesOrCanStart() throws Exception {
    BlockingHandler hold = hold();
    Task<String, String> task = ECHO.withLimit(RateLimit.of(2, HOUR));
    Worker worker = errand.worker().handle(task, hold).concurrency(1).start();
    errand.submit(task.call("later").after(HOUR));
    List<Run<String>> runs = submitMany(task, 3);

    assertThatExceptionOfType(TimeoutException.class).isThrownBy(() -> worker.awaitIdle(BRIEF));
    hold.releaseAll();
    worker.awaitIdle(LONG);

    assertThat(runs)
        .extracting(run -> run.status().state())
        .containsExactly(SUCCEEDED, SUCCEEDED, WAITING);
  }

  @Test
  void runUntilEmptyFinishesRetriesAndFollowersAndLeavesLaterRuns() throws Exception {
    Task<String, String> task = ECHO.withRetry(Retry.fixed(BRIEF));
    Run<String> later = errand.submit(task.call("later").after(HOUR));
    errand.submit(task.call("parent"));
    Worker worker =
        start(
            task,
            (payload, context) -> {
              if (context.attempt() == 1) {
                throw new IOException();
              }
              return payload.equals("parent")
                  ? context.submit(task.call("child").key("child")).id()
                  : payload;
            });

    worker.runUntilEmpty();

    assertThat(errand.find(task, "child").orElseThrow().status().state()).isEqualTo(SUCCEEDED);
    assertUntouched(later, SCHEDULED);
    assertThat(errand.admin().workers()).isEmpty();
  }
}
