package dev.errand.testkit.contract;

import static dev.errand.CancelReason.REQUESTED;
import static dev.errand.FailureReason.STEP_FAILED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Concurrency;
import dev.errand.Debounce;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.TypeToken;
import dev.errand.Worker;
import dev.errand.workflow.StepState;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What each sort of step does. */
abstract class WorkflowStepGroup extends FlowGroup {
  private static final Workflow<String, String> EACH =
      workflow((flow, input) -> flow.forEach("each", TERM, words(input)).map(List::toString));

  WorkflowStepGroup(Sandbox sandbox) {
    super(sandbox);
  }

  record Line(String item, int count) {}

  @Test
  void eachStepGetsTheResultOfTheOneBefore() throws Exception {
    assertThat(begin(chain("a", "b", "c"), "x").await(LONG)).isEqualTo("c(b(a(x)))");
    assertThat(ran).containsExactly("a", "b", "c");
  }

  @Test
  void workflowWithNoStepsGivesItsValue() throws Exception {
    assertThat(begin(workflow((flow, input) -> input.map(x -> x + x)), "x").await(LONG))
        .isEqualTo("xx");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void valuesKeepTheirTypes() throws Exception {
    TypeToken<List<Line>> lines = new TypeToken<>() {};
    Task<Line, Line> twice = Task.of("twice", Line.class, Line.class);
    Workflow<List<Line>, List<Line>> order =
        Workflow.define(
            "order",
            lines,
            lines,
            (flow, input) ->
                flow.inline(
                    "last",
                    lines,
                    lines,
                    flow.forEach("twice", twice, input),
                    (all, context) -> all.subList(1, 2)));
    errand
        .worker()
        .handle(order)
        .handle(twice, (line, context) -> new Line(line.item(), 2 * line.count()))
        .start();

    assertThat(errand.submit(order.call(List.of(new Line("a", 1), new Line("b", 2)))).await(LONG))
        .containsExactly(new Line("b", 4));
  }

  @Test
  @SuppressWarnings("NullAway") // Null is the one value of Void.
  void stepsAndWorkflowsMayHaveNoPayloadAndNoResult() throws Exception {
    Task<Void, Void> tick = Task.of("tick");
    Workflow<Void, Void> ticks =
        Workflow.define(
            "ticks",
            Void.class,
            Void.class,
            (flow, none) -> flow.run("second", tick, flow.after(flow.run("first", tick))));
    AtomicInteger count = new AtomicInteger();
    errand
        .worker()
        .handle(ticks)
        .handle(
            tick,
            (none, context) -> {
              count.incrementAndGet();
              return null;
            })
        .start();

    assertThat(errand.submit(ticks.call()).outcome(LONG)).isInstanceOf(Outcome.Succeeded.class);
    assertThat(count).hasValue(2);
  }

  @Test
  void independentStepsRunInParallelOnAnyWorkers() throws Exception {
    Workflow<String, String> fork =
        workflow(
            (flow, input) ->
                step(
                    flow, "c", both(flow, step(flow, "held1", input), step(flow, "held2", input))));
    errand.worker().handle(fork).start();
    connect().worker().handle(TERM, this::echo).concurrency(1).prefetch(0).start();
    connect().worker().handle(TERM, this::echo).concurrency(1).prefetch(0).start();
    Run<String> run = errand.submit(fork.call("x"));

    held.awaitStarted("held1", "held2");
    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("c(held1(x)+held2(x))");
  }

  @Test
  void stepStartsWhileAnUnrelatedOneIsUnderWayAndTheWorkflowWaitsForBoth() throws Exception {
    Run<String> run =
        begin(
            workflow(
                (flow, input) -> {
                  step(flow, "held", input);
                  return steps(flow, input, "a", "b");
                }),
            "x");

    awaitStep(run, "b", StepState.SUCCEEDED);
    awaitState(run, WAITING);
    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("b(a(x))");
    assertThat(stepOf(run, "held").state()).isEqualTo(StepState.SUCCEEDED);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void afterOrdersStepsThatShareNoValue() throws Exception {
    Run<String> run =
        begin(
            workflow((flow, input) -> step(flow, "b", input.after(step(flow, "held", input)))),
            "x");
    held.awaitStarted("held");
    assertThat(stepOf(run, "b").state()).isEqualTo(StepState.NOT_STARTED);

    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("b(x)");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void allKeepsTheOrderOfItsSteps() throws Exception {
    Workflow<String, String> group =
        workflow(
            (flow, input) ->
                flow.all(
                        List.of(
                            steps(flow, input, "a", "b"), flow.value("v"), step(flow, "c", input)))
                    .map(List::toString));

    assertThat(begin(group, "x").await(LONG)).isEqualTo("[b(a(x)), v, c(x)]");
  }

  @Test
  void inlineStepHasItsOwnRetryAndTimeout() throws Exception {
    TaskHandler<String, String> slowAtFirst =
        (payload, context) ->
            context.attempt() == 1 ? held.handle(payload, context) : "attempt " + context.attempt();
    Workflow<String, String> inline =
        workflow(
            (flow, input) ->
                flow.inline("own", String.class, String.class, input, slowAtFirst)
                    .timeout(Duration.ofMillis(300))
                    .retry(Retry.fixed(Duration.ofMillis(1)).attempts(20)));

    Run<String> run = begin(inline, "x");

    assertThat(run.await(LONG)).isEqualTo("attempt " + stepOf(run, "own").attempts());
    assertThat(stepOf(run, "own").attempts()).isGreaterThan(1);
    assertThat(stepOf(run, "own").task()).contains("flow/own");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepOverridesTheRetryOfItsTask() throws Exception {
    broken.add("a");
    Retry thrice = Retry.fixed(Duration.ofMillis(1)).attempts(3);

    awaitFailed(begin(workflow((flow, in) -> step(flow, "a", in).retry(thrice)), "x"), STEP_FAILED);

    assertThat(ran).containsExactly("a", "a", "a");
  }

  @Test
  void workflowIsAStepOfAnother() throws Exception {
    Workflow<String, String> inner = chain("a", "b").withQueue("inner");
    Workflow<String, String> outer =
        workflow("outer", (flow, input) -> flow.run("two", inner, flow.run("one", inner, input)));

    assertThat(begin(outer, "x").await(LONG)).isEqualTo("b(a(b(a(x))))");
  }

  @Test
  void forEachGivesTheResultsInTheOrderOfTheItems() throws Exception {
    Run<String> run = begin(EACH, "held b c");
    eventually(() -> assertThat(stepOf(run, "each").succeeded()).isEqualTo(2));
    assertThat(stepOf(run, "each").state()).isEqualTo(StepState.RUNNING);

    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("[held, b, c]");
  }

  @Test
  void forEachOverThousandsRunsEachItemOnce() throws Exception {
    List<String> items = numbers(2100);

    assertThat(begin(EACH, String.join(" ", items)).await(LONG)).isEqualTo(items.toString());
    assertThat(ran).hasSameSizeAs(items).doesNotHaveDuplicates();
  }

  @Test
  void emptyForEachGivesAnEmptyList() throws Exception {
    Run<String> run = begin(EACH, "");

    assertThat(run.await(LONG)).isEqualTo("[]");
    assertThat(stepOf(run, "each").state()).isEqualTo(StepState.SUCCEEDED);
  }

  @Test
  void forEachKeepsToItsMaximumConcurrencyInEachRun() throws Exception {
    Workflow<String, String> two =
        workflow((flow, input) -> flow.forEach("each", TERM, words(input), 2).map(List::toString));
    workerFor(two).start();
    Run<String> first = errand.submit(two.call("held1 held2 held3 held4 held5"));
    Run<String> second = errand.submit(two.call("held6 held7 held8"));

    held.awaitStarted("held1", "held2", "held6", "held7");
    held.release("held2");
    held.awaitStarted("held1", "held2", "held3", "held6", "held7");
    assertThat(held.peak()).isEqualTo(4);
    held.releaseAll();

    assertThat(first.await(LONG)).isEqualTo("[held1, held2, held3, held4, held5]");
    assertThat(second.await(LONG)).isEqualTo("[held6, held7, held8]");
  }

  @Test
  void forEachOfWorkflowsCountsOneThatWaitsForItsStepsAsUnderWay() throws Exception {
    Workflow<String, String> inner =
        workflow("inner", (flow, input) -> step(flow, "b", flow.run("a", TERM, input)));
    Workflow<String, String> two =
        workflow((flow, input) -> flow.forEach("each", inner, words(input), 2).map(List::toString));
    Run<String> run = begin(two, "held1 held2 held3 held4");

    held.awaitStarted("held1", "held2");
    held.release("held2");
    held.awaitStarted("held1", "held2", "held3");
    assertThat(held.peak()).isEqualTo(2);
    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("[b(held1), b(held2), b(held3), b(held4)]");
  }

  @Test
  void limitOfATaskHoldsAcrossStepsAndPlainCalls() throws Exception {
    Task<String, String> single = ECHO.withLimit(Concurrency.max(1));
    Workflow<String, String> each =
        workflow(
            (flow, input) -> flow.forEach("each", single, words(input), 2).map(List::toString));
    errand.worker().handle(each).handle(single, held).start();
    errand.submit(single.call("plain"));
    held.awaitStarted("plain");

    Run<String> run = errand.submit(each.call("a b"));
    eventually(() -> assertThat(errand.admin().queues().get("default").waiting()).isEqualTo(3));
    held.releaseAll();

    assertThat(run.await(LONG)).isEqualTo("[a, b]");
    assertThat(held.peak()).isEqualTo(1);
  }

  @Test
  void debounceNeverGivesAStepThePayloadOfAnother() throws Exception {
    Task<String, String> calm = ECHO.withLimit(Debounce.of(HOUR));
    Workflow<String, String> each =
        workflow((flow, input) -> flow.forEach("each", calm, words(input)).map(List::toString));
    errand.worker().handle(each).handle(calm, ECHOING).start();

    assertThat(errand.submit(each.call("a b")).await(LONG)).isEqualTo("[a, b]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yes", "no"})
  @Tag(ENGINE_ONLY)
  void branchRunsOnePathAndSkipsTheOther(String side) throws Exception {
    Workflow<String, String> choosing =
        workflow(
            (flow, input) ->
                step(
                    flow,
                    "end",
                    flow.branch(
                        "which",
                        input.map("yes"::equals),
                        () -> step(flow, "yes", input),
                        () -> step(flow, "no", input))));

    Run<String> run = begin(choosing, side);

    assertThat(run.await(LONG)).isEqualTo("end(" + side + "(" + side + "))");
    assertThat(ran).containsExactly(side, "end");
    assertThat(stepOf(run, side.equals("yes") ? "no" : "yes").state()).isEqualTo(StepState.SKIPPED);
  }

  @Test
  void branchIsDecidedOnce() throws Exception {
    AtomicBoolean weather = new AtomicBoolean(true);
    Workflow<String, String> choosing =
        workflow(
            (flow, input) ->
                flow.branch(
                    "which",
                    input.map(unused -> weather.getAndSet(false)),
                    () -> steps(flow, input, "a", "b"),
                    () -> step(flow, "c", input)));

    assertThat(begin(choosing, "x").await(LONG)).isEqualTo("b(a(x))");
  }

  @Test
  void sleepHoldsNoWorkerAndPassesItsInputOn() throws Exception {
    Workflow<String, String> sleepy =
        workflow((flow, input) -> step(flow, "b", flow.sleep("nap", HOUR, step(flow, "a", input))));
    Worker worker = workerFor(sleepy).start();
    Run<String> run = errand.submit(sleepy.call("x"));
    awaitStep(run, "nap", StepState.SCHEDULED);
    worker.close();
    assertThat(ran).containsExactly("a");

    Errand later = connectAhead(HOUR);
    later.worker().handle(sleepy).handle(TERM, this::echo).start();

    assertThat(run.await(LONG)).isEqualTo("b(a(x))");
    assertThat(stepOf(run, "b").startedAt().orElseThrow())
        .isAfterOrEqualTo(stepOf(run, "a").endedAt().orElseThrow().plus(HOUR));
  }

  @Test
  void fallbackGetsTheFailureAndRunsOnlyThen() throws Exception {
    Workflow<String, String> careful =
        workflow(
            (flow, input) ->
                flow.run("try", TERM, input)
                    .fallback(failure -> step(flow, "instead", failure.map(Failure::message))));
    broken.add("bad");

    assertThat(begin(careful, "good").await(LONG)).isEqualTo("good");
    assertThat(errand.submit(careful.call("bad")).await(LONG)).isEqualTo("instead(broken bad)");
    assertThat(ran).containsExactly("good", "bad", "instead");
  }

  @Test
  void forEachFallsBackAsAWholeAndItsOtherItemsEndWithTheWorkflow() throws Exception {
    Workflow<String, String> careful =
        workflow(
            (flow, input) ->
                flow.forEach("each", TERM, words(input))
                    .fallbackTo(List.of("none"))
                    .map(List::toString));
    broken.add("bad");

    Run<String> run = begin(careful, "held bad");

    assertThat(run.await(LONG)).isEqualTo("[none]");
    awaitCancelled(runOf(run, "each"), REQUESTED);
  }

  @Test
  void workerWithConcurrencyOneCompletesNestedWorkflows() throws Exception {
    Workflow<String, String> inner =
        workflow(
            "inner",
            (flow, input) ->
                both(flow, step(flow, "a", input), flow.sleep("nap", Duration.ZERO, input)));
    Workflow<String, String> outer =
        workflow(
            (flow, input) ->
                step(flow, "z", flow.forEach("each", inner, words(input)).map(List::toString)));
    workerFor(outer).concurrency(1).start();

    assertThat(errand.submit(outer.call("p q")).await(LONG)).isEqualTo("z([a(p)+p, a(q)+q])");
  }
}
