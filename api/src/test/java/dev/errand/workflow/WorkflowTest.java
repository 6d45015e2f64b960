package dev.errand.workflow;

import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Call;
import dev.errand.Failure;
import dev.errand.Options;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.internal.Action;
import dev.errand.internal.Graph;
import dev.errand.internal.Node;
import dev.errand.internal.WorkflowTasks;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkflowTest {
  private static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);
  private static final Workflow<String, String> INNER = define((flow, text) -> text);

  @Test
  void eachOptionSetsItselfAlone() {
    Options.of(INNER, Workflow::task)
        .option(workflow -> workflow.withQueue("q"), "queue", "default", "q")
        .option(
            workflow -> workflow.withPriority(Priority.LOW),
            "priority",
            Priority.NORMAL,
            Priority.LOW)
        .option(workflow -> workflow.withAlias("old"), "aliases", List.of(), List.of("old"))
        .verify();
  }

  @Test
  void callsAreThoseOfItsTaskWhichIsKnownAsAWorkflow() {
    Workflow<Void, Void> bare =
        Workflow.define("bare", Void.class, Void.class, (flow, none) -> none);

    assertThat(INNER).hasToString("Workflow[w]");
    assertThat(INNER.call("x"))
        .returns("x", Call::payload)
        .returns(Optional.of(INNER.task()), Call::task);
    assertThat(bare.call().taskName()).isEqualTo("bare");
    assertRefused(INNER::call, "needs a payload");
    assertThat(WorkflowTasks.contains(INNER.withQueue("q").task())).isTrue();
    assertThat(WorkflowTasks.contains(ECHO)).isFalse();
  }

  @Test
  void eachStepHasItsKindTaskAndAmount() {
    Workflow<String, String> all =
        define(
            (flow, text) -> {
              Step<List<String>> items = text.map(List::of);
              return text.after(
                  flow.run("a", ECHO, text),
                  flow.run("b", Task.of("bare")),
                  flow.run("c", INNER, text),
                  flow.inline("d", String.class, String.class, text, (in, context) -> in),
                  flow.forEach("e", ECHO, items),
                  flow.forEach("f", ECHO, items, 1),
                  flow.forEach("g", INNER, items),
                  flow.forEach("h", INNER, items, 3),
                  flow.sleep("i", ofMillis(7).plusNanos(1), text),
                  flow.sleep("j", Duration.ZERO, text));
            });

    assertThat(actions(all))
        .map(
            step ->
                "%s %s %s %s"
                        .formatted(step.name, step.kind, step.target.task().name(), step.amount)
                    + (step.target.workflow() == null ? "" : " nested")
                    + (step.target.handler() == null ? "" : " handled"))
        .containsExactly(
            "a RUN echo 0",
            "b RUN bare 0",
            "c RUN w 0 nested",
            "d RUN w/d 0 handled",
            "e FOR_EACH echo 0",
            "f FOR_EACH echo 1",
            "g FOR_EACH w 0 nested",
            "h FOR_EACH w 3 nested",
            "i SLEEP w/i 8 handled",
            "j SLEEP w/j 0 handled");
  }

  @Test
  void retryAndTimeoutReachTheCallsOfTheirOwnStep() {
    Workflow<String, String> three =
        define(
            (flow, text) -> {
              Step<String> first = flow.run("a", ECHO, text).retry(Retry.none());
              return flow.run("c", ECHO, flow.run("b", ECHO, first).timeout(ofSeconds(1)))
                  .retry(Retry.none())
                  .timeout(ofSeconds(2));
            });

    assertThat(actions(three))
        .map(step -> step.configure(ECHO.call("x")).options())
        .extracting(Call.Options::retry, Call.Options::timeout)
        .containsExactly(
            tuple(Optional.of(Retry.none()), Optional.empty()),
            tuple(Optional.empty(), Optional.of(ofSeconds(1))),
            tuple(Optional.of(Retry.none()), Optional.of(ofSeconds(2))));
  }

  @Test
  void inlineStepHasTheQueueAndAliasesOfItsWorkflow() {
    Task<?, ?> task = actions(inline("s").withQueue("q").withAlias("old")).get(0).target.task();

    assertThat(task.queue()).isEqualTo("q");
    assertThat(task.aliases()).containsExactly("old/s");
  }

  @Test
  void taskOfAnInlineStepIsShortenedOnlyPastAHundredCharacters() {
    UnaryOperator<String> taskOf = step -> actions(inline(step)).get(0).target.task().name();
    String most = "s".repeat(98);

    assertThat(taskOf.apply(most)).isEqualTo("w/" + most);
    assertThat(taskOf.apply(most + "a"))
        .hasSize(100)
        .startsWith("w/" + "s".repeat(61) + "/")
        .isNotEqualTo(taskOf.apply(most + "b"));
  }

  @Test
  void valuesAreMadeFromTheirInputsInOrder() {
    assertThat(result((flow, text) -> flow.combine(text, flow.value("v"), String::concat)))
        .isEqualTo("xv");
    assertThat(result((flow, text) -> flow.all(List.of(flow.value("v"), text)).map(List::toString)))
        .isEqualTo("[v, x]");
    assertThat(result((flow, text) -> text.after(flow.value("v")))).isEqualTo("x");
    assertThat(result((flow, text) -> flow.after(text).map(String::valueOf))).isEqualTo("null");
  }

  @ParameterizedTest
  @CsvSource({"x, yes", "other, no"})
  void branchHasTheValueOfThePathTaken(String wanted, String value) {
    assertThat(
            result(
                (flow, text) ->
                    flow.branch(
                        "b",
                        text.map(wanted::equals),
                        () -> flow.value("yes"),
                        () -> flow.value("no"))))
        .isEqualTo(value);
  }

  @Test
  void fallbackGetsTheFailureOrGivesItsValue() {
    assertThat(
            result((flow, text) -> flow.run("a", ECHO, text).fallback(it -> it.map(Failure::type))))
        .isEqualTo("a failed");
    assertThat(result((flow, text) -> flow.run("a", ECHO, text).fallbackTo("v"))).isEqualTo("v");
  }

  @Test
  void stepsAreBounded() {
    refused((flow, text) -> flow.run(" ", ECHO, text), "step name is blank");
    refused((flow, text) -> flow.run("a", ECHO, text).timeout(Duration.ZERO), "timeout is zero");
    refused((flow, text) -> flow.sleep("a", ofNanos(-1), text), "sleep is negative");
    refused((flow, text) -> text.after(flow.forEach("a", ECHO, text.map(List::of), 0)), "is 0");
    refused((flow, text) -> text.after(flow.forEach("a", INNER, text.map(List::of), 0)), "is 0");
    refused(
        (flow, text) -> flow.run("a", ECHO, flow.run("a", ECHO, text)), "two steps named \"a\"");
  }

  @Test
  void stepWithAFallbackIsUsedOnlyThroughIt() {
    refused((flow, text) -> handled(flow, text), "\"a\" without its fallback");
    refused((flow, text) -> flow.run("b", ECHO, handled(flow, text)), "\"a\" without its fallback");
    refused((flow, text) -> handled(flow, text).fallbackTo("v"), "two fallbacks");
    refused(
        (flow, text) -> {
          TaskStep<String> step = flow.run("a", ECHO, text);
          return step.fallback(failure -> step);
        },
        "without its fallback");
    refused(
        (flow, text) -> {
          TaskStep<String> step = flow.run("a", ECHO, text);
          return flow.branch("b", flow.value(true), () -> step.fallbackTo("v"), () -> text);
        },
        "inside of another path");
  }

  @Test
  void stepOfAPathIsUsedOnlyWithinIt() {
    AtomicReference<Step<String>> kept = new AtomicReference<>();
    assertThat(
            result(
                (flow, text) ->
                    flow.branch(
                        "outer",
                        flow.value(true),
                        () -> {
                          Step<String> own = flow.value("v");
                          return flow.branch("inner", flow.value(true), () -> own, () -> text);
                        },
                        () -> text)))
        .isEqualTo("v");
    refused(
        (flow, text) ->
            flow.branch(
                "b", flow.value(true), () -> kept.updateAndGet(old -> flow.value("v")), kept::get),
        "path of \"b\" outside of that path");
  }

  @Test
  void stepCannotBeUsedOrChangedAfterItsDefinition() {
    AtomicReference<TaskStep<String>> kept = new AtomicReference<>();
    define((flow, text) -> kept.updateAndGet(old -> flow.run("a", ECHO, text)));

    refused((flow, text) -> kept.get(), "from another workflow");
    assertRefused(() -> kept.get().map(String::length), "has ended");
    assertRefused(() -> kept.get().retry(Retry.none()), "has ended");
    assertRefused(() -> kept.get().timeout(ofSeconds(1)), "has ended");
  }

  private static TaskStep<String> handled(Flow flow, Step<String> text) {
    TaskStep<String> step = flow.run("a", ECHO, text);
    step.fallbackTo("v");
    return step;
  }

  private static Workflow<String, String> inline(String step) {
    return define(
        (flow, text) -> flow.inline(step, String.class, String.class, text, (in, context) -> in));
  }

  private static Workflow<String, String> define(Workflow.Definition<String, String> definition) {
    return Workflow.define("w", String.class, String.class, definition);
  }

  private static void refused(Workflow.Definition<String, String> definition, String words) {
    assertRefused(() -> define(definition), words);
  }

  private static List<Action<?>> actions(Workflow<?, ?> workflow) {
    return Graph.of(workflow).nodes().stream()
        .filter(Action.class::isInstance)
        .<Action<?>>map(node -> (Action<?>) node)
        .toList();
  }

  /** The result for the payload "x", where every step that has a fallback fails. */
  private static String result(Workflow.Definition<String, String> definition) {
    Node.Values values =
        new Node.Values() {
          @Override
          @SuppressWarnings("unchecked")
          public <T> T of(Node<T> node) {
            if (node instanceof Node.Join<T> join) {
              return of(
                  join.side(join.choice.isFallback || (Boolean) of(join.choice.inputs.get(0))));
            }
            return node instanceof Node.Derived<T> derived ? derived.function.apply(this) : (T) "x";
          }

          @Override
          public Failure failureOf(Action<?> action) {
            return new Failure(1, action.name + " failed", "", List.of(), List.of());
          }
        };
    return values.of(Graph.of(define(definition)).result());
  }
}
