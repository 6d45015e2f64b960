package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DUPLICATE;
import static dev.errand.Disposition.REPLACED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.CancelReason;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.Worker;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** The options of a call: time, priority, queue, headers and keys. */
abstract class CallGroup extends EngineGroup {
  CallGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void submitAllAnswersInOrder() throws Exception {
    start(ECHO, ECHOING);

    List<Run<String>> runs = submitMany(ECHO, 1_500);

    assertThat(runs.stream().map(Run::id).toList()).isSorted().allMatch(id -> id.length() == 26);
    assertThat(results(runs)).isEqualTo(numbers(1_500));
  }

  @Test
  void eachSubmitOfOneCallIsANewRun() throws Exception {
    Call<String> call = ECHO.call("x");

    assertThat(errand.submit(call).id()).isNotEqualTo(errand.submit(call).id());
    assertThat(errand.admin().queues().get(ECHO.queue()).queued()).isEqualTo(2);
  }

  @Test
  void idleWorkerStartsADelayedRunWhenItIsDue() throws Exception {
    start(ECHO, ECHOING).awaitIdle(LONG);
    Duration delay = Duration.ofMillis(200);

    Run<String> run = errand.submit(ECHO.call("x").after(delay));

    run.await(LONG);
    RunStatus status = run.status();
    assertThat(status.dueAt()).isEqualTo(status.submittedAt().plus(delay));
    assertThat(status.startedAt().orElseThrow()).isAfterOrEqualTo(status.dueAt());
  }

  @Test
  void dueTimeIsKeptAndOneInThePastIsDueNow() throws Exception {
    Instant future = Instant.parse("2999-01-01T00:00:00.001Z");
    Run<String> later = errand.submit(ECHO.call("later").at(future));
    start(ECHO, ECHOING);

    for (Instant past : List.of(Instant.EPOCH, Instant.MIN)) {
      assertThat(errand.submit(ECHO.call("past").at(past)).await(LONG)).isEqualTo("past");
    }
    assertUntouched(later, SCHEDULED);
    assertThat(later.status().dueAt()).isEqualTo(future);
  }

  @Test
  void runsStartByPriorityAndThenInOrder() throws Exception {
    List<Run<String>> runs =
        errand.submitAll(
            List.of(
                ECHO.withPriority(Priority.LOW).call("low"),
                ECHO.call("first"),
                ECHO.call("second"),
                ECHO.withPriority(Priority.LOW).call("critical").priority(Priority.CRITICAL)));
    List<String> order = new CopyOnWriteArrayList<>();

    errand.worker().handle(ECHO, noting(order)).concurrency(1).start();

    results(runs);
    assertThat(order).containsExactly("critical", "first", "second", "low");
  }

  @Test
  void handlerSeesItsAttemptAndHeaders() throws Exception {
    AtomicReference<TaskContext> seen = new AtomicReference<>();
    errand
        .worker()
        .queue("other", 1)
        .handle(
            ECHO,
            (payload, context) -> {
              seen.set(context);
              return payload;
            })
        .start();

    Run<String> run =
        errand.submit(ECHO.call("x").key("k").queue("other").header("trace", "ż\n\""));

    run.await(LONG);
    assertThat(seen.get())
        .extracting(
            TaskContext::runId,
            TaskContext::task,
            TaskContext::queue,
            TaskContext::key,
            TaskContext::attempt,
            TaskContext::dueAt,
            TaskContext::headers)
        .containsExactly(
            run.id(),
            "echo",
            "other",
            Optional.of("k"),
            1,
            run.status().dueAt(),
            Map.of("trace", "ż\n\""));
    assertThat(run.status().headers()).isEqualTo(Map.of("trace", "ż\n\""));
  }

  @Test
  void runThatHasNotStartedInTimeExpires() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x").expiresAfter(Duration.ofMinutes(1)));

    connectAhead(Duration.ofMinutes(2)).worker().handle(ECHO, ECHOING).start();

    awaitCancelled(run, CancelReason.EXPIRED);
    assertThat(run.status().attempts()).isZero();
  }

  @Test
  void thirtyTwoThreadsWithOneKeyMakeOneRun() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = start(ECHO, hold);

    List<Run<String>> runs = Waits.together(32, thread -> errand.submit(ECHO.call("x").key("k")));

    assertThat(runs.stream().map(Run::disposition))
        .containsOnlyOnce(ACCEPTED)
        .containsOnly(ACCEPTED, DUPLICATE);
    assertThat(runs.stream().map(Run::id)).containsOnly(runs.get(0).id());
    hold.releaseAll();
    worker.awaitIdle(LONG);
    assertThat(hold.started()).containsExactly("x");
  }

  @Test
  void keyOfAnExecutingRunGivesItsHandle() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = start(ECHO, hold);
    errand.submit(ECHO.call("first").key("k"));
    hold.awaitStarted("first");

    Run<String> second = errand.submit(ECHO.call("second").key("k"));

    assertThat(second.disposition()).isEqualTo(DUPLICATE);
    hold.releaseAll();
    assertThat(second.await(LONG)).isEqualTo("first");
    worker.awaitIdle(LONG);
    assertThat(hold.started()).containsExactly("first");
  }

  @Test
  void runReplacedAsItBecomesDueNeverExecutesBesideItsReplacement() throws Exception {
    Map<String, List<String>> events = new ConcurrentHashMap<>();
    Worker worker =
        start(
            ECHO,
            (payload, context) -> {
              List<String> own =
                  events.computeIfAbsent(
                      context.key().orElseThrow(), key -> new CopyOnWriteArrayList<>());
              own.add(payload);
              Thread.sleep(2);
              own.add(payload);
              return payload;
            });

    List<Run<String>> replacements = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      errand.submit(ECHO.call("old").key("k" + i).after(Duration.ofMillis(i % 3)));
      Thread.sleep(i % 4);
      replacements.add(errand.submit(ECHO.call("new").key("k" + i).replacing()));
    }

    assertThat(results(replacements)).containsOnly("new");
    worker.awaitIdle(LONG);
    assertThat(events.values())
        .hasSize(60)
        .isSubsetOf(List.of(List.of("new", "new"), List.of("old", "old", "new", "new")));
  }

  @Test
  void replacedAttemptThatFailsIsNotRetried() throws Exception {
    BlockingHandler hold = hold();
    Task<String, String> task = ECHO.withRetry(Retry.fixed(Duration.ZERO));
    start(
        task,
        (payload, context) ->
            hold.handle(payload, context).equals("old")
                ? FAILING.handle(payload, context)
                : payload);
    Run<String> old = errand.submit(task.call("old").key("k"));
    hold.awaitStarted("old");

    Run<String> replacement = errand.submit(task.call("new").key("k").replacing());

    assertThat(replacement.disposition()).isEqualTo(REPLACED);
    assertUntouched(replacement, WAITING);
    hold.releaseAll();
    assertThat(replacement.await(LONG)).isEqualTo("new");
    awaitCancelled(old, CancelReason.REPLACED);
    assertThat(hold.started()).containsExactly("old", "new");
    assertThat(hold.interrupted()).isEmpty();
  }

  @Test
  void handleOfARunReplacedInPlaceGivesTheNewResult() throws Exception {
    start(ECHO, ECHOING);
    Run<String> run = errand.submit(ECHO.call("old").key("k").after(HOUR));

    assertThat(errand.submit(ECHO.call("new").key("k").replacing()).id()).isEqualTo(run.id());

    assertThat(run.await(LONG)).isEqualTo("new");
  }

  @Test
  void cancelledKeyCanBeSubmittedAgain() throws Exception {
    Run<String> old = errand.submit(ECHO.call("old").key("k"));
    assertThat(errand.find(ECHO, "k").orElseThrow().cancel()).isTrue();
    start(ECHO, ECHOING);

    assertThat(errand.submit(ECHO.call("new").key("k")).await(LONG)).isEqualTo("new");
    awaitCancelled(old, CancelReason.REQUESTED);
  }

  @Test
  void uniqueKeyGivesTheEndedRunUntilThePeriodIsOver() throws Exception {
    Worker worker = start(ECHO, ECHOING);
    errand.submit(ECHO.call("first").key("k").uniqueFor(HOUR)).await(LONG);
    worker.close();
    Call<String> again = ECHO.call("again").key("k");

    assertThat(errand.submit(again).await(LONG)).isEqualTo("first");
    assertThat(connectAhead(HOUR.plusMinutes(1)).submit(again).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void keysThatLookLikeTheBackendsOwnAreSeparateRuns() throws Exception {
    List<String> keys = List.of("queue", "stream", "a:b", "{x}", "A", "a");
    List<Run<String>> runs =
        errand.submitAll(keys.stream().map(key -> ECHO.call(key).key(key)).toList());
    start(ECHO, ECHOING);

    assertThat(results(runs)).isEqualTo(keys);
    assertThat(results(keys.stream().map(key -> errand.find(ECHO, key).orElseThrow()).toList()))
        .isEqualTo(keys);
    assertThat(errand.submit(ECHO.call("plain")).await(LONG)).isEqualTo("plain");
  }
}
