package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@link Concurrency} in every form. */
abstract class ConcurrencyGroup extends EngineGroup {
  private static final Task<String, String> OTHER = Task.of("other", String.class, String.class);

  ConcurrencyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void maximumHoldsAcrossWorkers() throws Exception {
    Task<String, String> task = ECHO.withLimit(Concurrency.max(2));
    BlockingHandler hold = hold();
    List<Run<String>> runs = submitMany(task, 30);

    for (int i = 0; i < 3; i++) {
      connect().worker().handle(task, hold).start();
    }

    hold.awaitStarted("0", "1");
    awaitState(runs.get(2), WAITING);
    hold.releaseAll();
    assertThat(results(runs)).isEqualTo(numbers(30));
    assertThat(hold.peak()).isEqualTo(2);
  }

  @Test
  void busyValueHoldsNoThreadAndHoldsUpNoOtherValue() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(Concurrency.max(1).per((String payload) -> payload.substring(0, 1)));
    BlockingHandler hold = hold();
    errand.submitAll(numbers(500).stream().map(each -> task.call("a" + each)).toList());
    errand.submit(task.call("b0"));

    errand.worker().handle(task, hold).concurrency(2).start();

    hold.awaitStarted("a0", "b0");
  }

  @Test
  void valuesThatOnlyLookAlikeAreCountedApart() throws Exception {
    List<Object> values =
        List.of(
            List.of("a", "b"),
            List.of("a,b"),
            List.of("a:b"),
            List.of("ab", ""),
            "[a, b]",
            7,
            new UUID(0, 7),
            QUEUED);
    Task<String, String> task =
        ECHO.withLimit(
            Concurrency.max(1).per((String payload) -> values.get(Integer.parseInt(payload))));
    BlockingHandler hold = hold();
    submitMany(task, values.size());
    List<Run<String>> again = submitMany(task, values.size());

    start(task, hold);

    hold.awaitStarted(numbers(values.size()).toArray(String[]::new));
    again.forEach(run -> awaitState(run, WAITING));
  }

  @Test
  void tasksCountApartUnlessTheyShareAScope() throws Exception {
    Task<String, String> first = ECHO.withLimit(Concurrency.max(1).in("db"));
    Task<String, String> second = OTHER.withQueue("other").withLimit(Concurrency.max(1).in("db"));
    Task<String, String> own =
        Task.of("db", String.class, String.class).withLimit(Concurrency.max(1));
    BlockingHandler hold = hold();
    errand.worker().handle(first, hold).handle(own, hold).start();
    connect().worker().handle(second, hold).start();
    errand.submitAll(List.of(first.call("first"), own.call("own")));
    hold.awaitStarted("first", "own");

    Run<String> run = errand.submit(second.call("second"));

    awaitState(run, WAITING);
    hold.release("first");
    hold.awaitStarted("first", "own", "second");
  }

  @Test
  void runNeedsRoomInEachOfItsLimits() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(Concurrency.max(2))
            .withLimit(Concurrency.max(1).per((String payload) -> payload.substring(0, 1)));
    BlockingHandler hold = hold();
    List<Run<String>> runs = submitEach(task, "a1", "a2", "b1", "c1");
    start(task, hold);
    hold.awaitStarted("a1", "b1");
    awaitState(runs.get(3), WAITING);

    hold.release("b1");

    hold.awaitStarted("a1", "b1", "c1");
  }

  @Test
  void orderedRunsGoAsSubmittedThroughRetriesAndPriorities() throws Exception {
    Task<String, String> task =
        ECHO.withRetry(Retry.fixed(Duration.ofMillis(10))).withLimit(Concurrency.max(1).ordered());
    List<String> order = new CopyOnWriteArrayList<>();
    for (int i = 0; i < 2; i++) {
      connect()
          .worker()
          .handle(
              task,
              (payload, context) -> {
                order.add(payload);
                return context.attempt() == 1 ? FAILING.handle(payload, context) : payload;
              })
          .start();
    }

    results(
        errand.submitAll(
            IntStream.range(0, 10)
                .mapToObj(i -> task.call(Integer.toString(i)).priority(Priority.of(i)))
                .toList()));

    assertThat(order)
        .isEqualTo(numbers(10).stream().flatMap(each -> Stream.of(each, each)).toList());
  }

  @Test
  void orderedValueBetweenAttemptsHoldsUpOnlyItself() throws Exception {
    Task<String, String> task =
        ECHO.withRetry(Retry.fixed(HOUR))
            .withLimit(
                Concurrency.max(1).ordered().per((String payload) -> payload.substring(0, 1)));
    List<Run<String>> runs = submitEach(task, "a1", "a2", "b1");

    start(
            task,
            (payload, context) -> payload.equals("a1") ? FAILING.handle(payload, context) : payload)
        .awaitIdle(LONG);

    assertThat(runs)
        .extracting(run -> run.status().state())
        .containsExactly(SCHEDULED, WAITING, SUCCEEDED);
    runs.get(0).cancel();
    assertThat(runs.get(1).await(LONG)).isEqualTo("a2");
  }

  @Test
  void exclusiveRunWaitsForItsScopeAndIsNotStarved() throws Exception {
    Task<String, String> member =
        ECHO.withLimit(Concurrency.max(5).in("db").per((String payload) -> payload));
    Task<String, String> vacuum = OTHER.withLimit(Concurrency.exclusive("db"));
    BlockingHandler hold = hold();
    errand.worker().handle(member, hold).handle(vacuum, hold).start();
    submitEach(member, "a", "b");
    hold.awaitStarted("a", "b");
    Run<String> alone = errand.submit(vacuum.call("vacuum").priority(Priority.LOW));
    Run<String> newcomer = errand.submit(member.call("c").priority(Priority.CRITICAL));
    awaitState(alone, WAITING);

    hold.release("a");
    hold.release("b");

    hold.awaitStarted("a", "b", "vacuum");
    awaitState(newcomer, WAITING);
    hold.releaseAll();
    assertThat(newcomer.await(LONG)).isEqualTo("c");
  }

  @Test
  void cancelledHandlerKeepsTheLimitUntilItReturns() throws Exception {
    Task<String, String> task = ECHO.withLimit(Concurrency.max(1));
    BlockingHandler hold = stubbornHold();
    List<Run<String>> runs = submitMany(task, 2);
    start(task, hold);
    hold.awaitStarted("0");

    runs.get(0).cancel();
    hold.awaitInterrupted("0");
    start(task, hold).awaitIdle(LONG);

    assertUntouched(runs.get(1), WAITING);
    hold.releaseAll();
    assertThat(runs.get(1).await(LONG)).isEqualTo("1");
    assertThat(hold.peak()).isEqualTo(1);
  }

  @Test
  void callByNameSharesTheLimitWithTypedCalls() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(Concurrency.max(1).per((String payload) -> payload.substring(0, 1)));
    BlockingHandler hold = hold();
    start(task, hold);
    errand.submit(task.call("a1"));
    hold.awaitStarted("a1");

    Run<String> same = errand.submit(Call.named("echo", "\"a2\""));
    errand.submit(Call.named("echo", "\"b1\""));

    hold.awaitStarted("a1", "b1");
    awaitState(same, WAITING);
    hold.releaseAll();
    assertThat(same.await(LONG)).isEqualTo("\"a2\"");
    assertThat(same.status().attempts()).isEqualTo(1);
  }

  @Test
  void orderedCallsByNameGoAsSubmitted() throws Exception {
    Task<String, String> task = ECHO.withLimit(Concurrency.max(1).ordered());
    errand.submitAll(
        numbers(40).stream().map(each -> Call.named("echo", '"' + each + '"')).toList());
    List<String> order = new CopyOnWriteArrayList<>();

    start(task, noting(order)).runUntilEmpty();

    assertThat(order).isEqualTo(numbers(40));
  }
}
