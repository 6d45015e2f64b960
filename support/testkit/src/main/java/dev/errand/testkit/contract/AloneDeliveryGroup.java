package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.EngineGroup.ECHO;
import static dev.errand.testkit.contract.EngineGroup.ECHOING;
import static dev.errand.testkit.contract.EngineGroup.HOUR;
import static dev.errand.testkit.contract.EngineGroup.noting;
import static dev.errand.testkit.contract.EngineGroup.numbers;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Priority;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.Strike;
import dev.errand.admin.WorkerInfo;
import dev.errand.spi.Broker;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** How runs reach workers on a transport alone, and what it refuses. */
abstract class AloneDeliveryGroup extends AloneGroup {
  AloneDeliveryGroup(Sandbox sandbox, Broker broker) {
    super(sandbox, broker);
  }

  @Test
  void workersShareTheRunsAndExecuteEachOnce() {
    Errand other = connect(builder -> builder);
    errand.worker().handle(ECHO, noting(executed)).start();
    other.worker().handle(ECHO, noting(executed)).start();

    errand.submitAll(numbers(3000).stream().map(ECHO::call).toList());

    eventually(() -> assertThat(executed.size()).isGreaterThanOrEqualTo(3000));
    other.close();
    awaitQueued("default", 0);
    assertThat(executed).hasSize(3000).doesNotHaveDuplicates();
  }

  @Test
  void aHandlerGetsTheIdAndHeadersOfItsRun() {
    List<TaskContext> contexts = new CopyOnWriteArrayList<>();
    Run<String> run = errand.submit(ECHO.call("\0é😀").header("trace", "t1"));

    errand
        .worker()
        .handle(
            ECHO, (text, context) -> String.valueOf(contexts.add(context) && executed.add(text)))
        .start();

    awaitExecuted("\0é😀");
    assertThat(run.disposition()).isEqualTo(Disposition.ACCEPTED);
    assertThat(contexts.get(0))
        .extracting(TaskContext::runId, TaskContext::attempt, TaskContext::headers)
        .containsExactly(run.id(), 1, Map.of("trace", "t1"));
  }

  @Test
  void higherPrioritiesGoFirstAndEachKeepsItsOrder() {
    List<Call<String>> calls = new ArrayList<>();
    for (String round : List.of("a", "b")) {
      for (int level : List.of(4, 0, 9, 5, 8)) {
        calls.add(ECHO.call(level + round).priority(Priority.of(level)));
      }
    }
    errand.submitAll(calls);

    connect(builder -> builder).worker().handle(ECHO, noting(executed)).concurrency(1).start();

    awaitExecuted("9a", "9b", "8a", "8b", "5a", "5b", "4a", "4b", "0a", "0b");
  }

  @Test
  void aWorkerFindsAPriorityThatIsFirstUsedAfterItStarted() throws Exception {
    connect(builder -> builder).worker().handle(ECHO, noting(executed)).start().awaitIdle(LONG);

    errand.submit(ECHO.call("urgent").priority(Priority.CRITICAL).after(Duration.ofMillis(100)));

    awaitExecuted("urgent");
  }

  @Test
  void aDelayedRunStartsWhenItIsDueWhateverTheWorkersClockSays() {
    connectAhead(HOUR).worker().handle(ECHO, noting(executed)).start();
    errand.submit(ECHO.call("later").after(Duration.ofSeconds(128)));
    Instant due = Instant.now().plusMillis(500);

    errand.submit(ECHO.call("soon").at(due));

    awaitExecuted("soon");
    assertThat(Instant.now()).isAfter(due.minusMillis(1));
  }

  @Test
  void aRunThatIsTooLateExpires() {
    List<RunEvent> events = new CopyOnWriteArrayList<>();
    Run<String> late = errand.submit(ECHO.call("late").expiresAfter(Duration.ofMillis(1)));
    errand.submit(ECHO.call("in time").expiresAfter(HOUR));
    Instant expired = Instant.now().plusMillis(2);
    eventually(() -> assertThat(Instant.now()).isAfter(expired));

    connect(builder -> builder.listener(events::add))
        .worker()
        .handle(ECHO, noting(executed))
        .start();

    awaitExecuted("in time");
    eventually(
        () ->
            assertThat(events)
                .filteredOn(event -> event.kind() == RunEvent.Kind.CANCELLED)
                .extracting(RunEvent::runId)
                .containsExactly(late.id()));
  }

  @Test
  void aBusyWorkerKeepsNoRunFromAnIdleOne() {
    Errand other = connect(builder -> builder);
    BlockingHandler hold = hold();
    errand.worker().handle(ECHO, hold).queue("second", 1).concurrency(1).start();
    errand.submit(ECHO.call("long"));
    hold.awaitStarted("long");
    errand.submit(ECHO.call("waiting").queue("second"));

    other.worker().handle(ECHO, noting(executed)).onlyQueues("second").start();

    awaitExecuted("waiting");
  }

  @Test
  void closingLetsHandlersFinishAndLeavesTheRestForOthers() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = errand.worker().handle(ECHO, hold).concurrency(1).start();
    errand.submitAll(List.of(ECHO.call("a"), ECHO.call("b"), ECHO.call("c")));
    hold.awaitStarted("a");

    var closing =
        EngineGroup.inBackground(
            () -> {
              worker.close();
              return true;
            });
    eventually(() -> assertThat(worker.isHealthy()).isFalse());
    hold.release("a");
    EngineGroup.finish(closing);

    errand.worker().handle(ECHO, noting(executed)).start().runUntilEmpty();
    assertThat(executed).containsExactlyInAnyOrder("b", "c");
  }

  @Test
  void aRunThatIsHandedBackAgainAndAgainUsesNoAttemptAndLosesNoWorker() {
    errand.submit(ECHO.call("a"));
    for (int i = 0; i < 6; i++) {
      BlockingHandler hold = hold();
      Worker worker = errand.worker().handle(ECHO, hold).gracePeriod(Duration.ZERO).start();
      hold.awaitStarted("a");
      worker.close();
      hold.awaitInterrupted("a");
    }

    errand
        .worker()
        .handle(ECHO, (text, context) -> String.valueOf(executed.add(text + context.attempt())))
        .start();

    awaitExecuted("a1");
  }

  @Test
  void queuesWithAnyNameStayApartAndAreCounted() {
    List<String> names = List.of("a.b", "a*b", "😀".repeat(100));
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      errand.submitAll(numbers(i + 1).stream().map(n -> ECHO.call(name).queue(name)).toList());
    }
    errand.submit(ECHO.call("a.b").queue("a.b").priority(Priority.HIGH));

    awaitQueued("a.b", 2);
    awaitQueued("a*b", 2);
    awaitQueued(names.get(2), 3);
    awaitQueued("unused", 0);
    assertThat(errand.admin().queues().list())
        .extracting(QueueInfo::name)
        .containsExactlyInAnyOrderElementsOf(names);
    errand.worker().handle(ECHO, noting(executed)).onlyQueues("a*b").start();
    awaitExecuted("a*b", "a*b");
  }

  @Test
  void workersAreListedAndACallByNameFindsTheirQueue() {
    Task<String, String> task = ECHO.withQueue("special");
    Worker worker = connect(builder -> builder).worker().handle(task, noting(executed)).start();
    eventually(
        () ->
            assertThat(errand.admin().workers())
                .extracting(WorkerInfo::id)
                .containsExactly(worker.id()));

    errand.submit(Call.named("echo", "\"by name\""));

    awaitExecuted("by name");
    worker.close();
    eventually(() -> assertThat(errand.admin().workers()).isEmpty());
  }

  @Test
  void whatNeedsStateIsRefusedAtTheCallAndNothingIsSent() {
    Run<String> run = errand.submit(ECHO.call("a"));
    Task<String, String> limited = ECHO.withLimit(Concurrency.max(1));
    Schedule schedule = Schedule.every("poll", HOUR, ECHO.call("a"));
    Workflow<String, String> workflow =
        Workflow.define("flow", String.class, String.class, (flow, in) -> flow.run("s", ECHO, in));

    List<ThrowingCallable> refused =
        List.of(
            () -> errand.submitAll(List.of(ECHO.call("a"), ECHO.call("a").key("k"))),
            () -> errand.submit(limited.call("a")),
            () -> errand.submit(ECHO.call("a").dependsOn(run)),
            () -> errand.submit(workflow.withQueue("default").call("a")),
            () -> run.await(HOUR),
            () -> run.outcome(HOUR),
            run::completion,
            run::status,
            () -> run.watch(status -> {}),
            run::cancel,
            () -> errand.find(ECHO, "k"),
            () -> errand.findById(ECHO, run.id()),
            () -> errand.admin().run(run.id()),
            () -> errand.admin().strikes().strike(Strike.of("echo")),
            () -> errand.admin().queues().pause("default"),
            () -> errand.admin().queues().clear("default"),
            () -> errand.admin().queues().runs("default", RunState.QUEUED, 1),
            () -> errand.schedules().put(schedule),
            () -> errand.worker().concurrency(1).schedule(schedule),
            () -> errand.worker().handle(workflow),
            () -> errand.worker().handle(limited, ECHOING),
            () -> connect(builder -> builder.deadLetterRetention(HOUR)));

    awaitQueued("default", 1);
    for (int i = 0; i < refused.size(); i++) {
      assertThatThrownBy(refused.get(i), "call %s", i)
          .isInstanceOf(ErrandException.class)
          .hasMessageContaining("add a store");
    }
    awaitQueued("default", 1);
  }
}
