package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class TaskTest {
  private static final Task<String, Integer> TASK = Task.of("t", String.class, Integer.class);

  @Test
  void eachOptionSetsItselfAlone() {
    Limit<Object> limit = Concurrency.max(1);
    AdmissionRule<String> rule = (payload, context) -> Admission.run();
    Predicate<Throwable> predicate = failure -> true;
    Backoff backoff = (attempt, failure) -> ofSeconds(attempt);

    Options.of(TASK)
        .option(task -> task.withQueue("q"), "queue", "default", "q")
        .option(task -> task.withPriority(Priority.LOW), "priority", Priority.NORMAL, Priority.LOW)
        .option(
            task -> task.withRetry(Retry.none()),
            "retry",
            Retry.exponential(ofSeconds(2), ofSeconds(8)).attempts(4),
            Retry.none())
        .and("hasOwnRetry", false, true)
        .option(task -> task.withRetryIf(predicate), "retryIf", null, predicate)
        .option(task -> task.withBackoff(backoff), "backoff", null, backoff)
        .option(
            task -> task.withRetryOn(IOException.class, Error.class),
            "retryOn",
            List.of(Throwable.class),
            List.of(IOException.class, Error.class))
        .option(task -> task.withTimeout(ofSeconds(1)), "timeout", null, ofSeconds(1))
        .option(task -> task.withAlias("old"), "aliases", List.of(), List.of("old"))
        .option(task -> task.withLimit(limit), "limits", List.of(), List.of(limit))
        .option(task -> task.withAdmission(rule), "admissionRules", List.of(), List.of(rule))
        .verify();
  }

  @Test
  void typesAreThoseGivenOrVoid() {
    assertThat(types(TASK)).isEqualTo("Task[t] java.lang.String java.lang.Integer");
    assertThat(types(Task.of("t", String.class)))
        .isEqualTo("Task[t] java.lang.String java.lang.Void");
    assertThat(types(Task.of("t"))).isEqualTo("Task[t] java.lang.Void java.lang.Void");
    assertThat(types(Task.of("t", new TypeToken<List<Long>>() {}, TypeToken.of(Long.class))))
        .isEqualTo("Task[t] java.util.List<java.lang.Long> java.lang.Long");
  }

  @Test
  @SuppressWarnings("rawtypes")
  <T> void typeTokenNeedsAConcreteType() {
    assertRefused(() -> new TypeToken<T>() {}, "concrete type");
    assertRefused(() -> new TypeToken() {}, "concrete type");
  }

  @Test
  void onlyATaskWithNoPayloadIsCalledWithoutOne() {
    assertThat(Task.of("t").call().payload()).isNull();
    assertThat(Task.of("t", void.class).call().payload()).isNull();
    assertRefused(TASK::call, "\"t\" needs a payload of type java.lang.String");
  }

  @Test
  void aliasesLimitsAndRulesAddUpInOrder() {
    AdmissionRule<Object> first = (payload, context) -> Admission.run();
    AdmissionRule<Object> second = (payload, context) -> Admission.drop("no");
    Limit<Object> debounce = Debounce.of(ofSeconds(1));
    Limit<Object> ordered = Concurrency.max(1).ordered();
    Limit<Object> plain = Concurrency.max(2);
    Task<String, Integer> task =
        TASK.withAlias("b")
            .withAlias("a")
            .withAdmission(first)
            .withAdmission(second)
            .withLimit(debounce)
            .withLimit(ordered)
            .withLimit(plain);

    assertThat(task.aliases()).containsExactly("b", "a");
    assertThat(task.admissionRules()).containsExactly(first, second);
    assertThat(task.limits()).containsExactly(debounce, ordered, plain);
    assertRefused(() -> task.withAlias("a"), "already has the name \"a\"");
    assertRefused(() -> task.withAlias("t"), "already has the name \"t\"");
    assertRefused(() -> task.withLimit(debounce), "one debounce");
    assertRefused(() -> task.withLimit(ordered), "one ordered limit");
  }

  @Test
  void valuesAreBounded() {
    Refusals.name(name -> Task.of(name).name());
    Refusals.name(name -> TASK.withQueue(name).queue());
    Refusals.name(name -> TASK.withAlias(name).aliases().get(0));
    Refusals.positive(period -> TASK.withTimeout(period).timeout().orElseThrow());
    assertNullRefused(
        () -> TASK.withPriority(null),
        () -> TASK.withRetry(null),
        () -> TASK.withRetryIf(null),
        () -> TASK.withBackoff(null),
        () -> TASK.withLimit(null),
        () -> TASK.withAdmission(null));
  }

  private static String types(Task<?, ?> task) {
    return task + " " + task.payloadType() + " " + task.resultType().type().getTypeName();
  }
}
