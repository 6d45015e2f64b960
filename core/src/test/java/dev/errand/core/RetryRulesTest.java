package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.errand.Call;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.RetryAfterException;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.workflow.Workflow;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.UndeclaredThrowableException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which failures are retried and how soon, by a task's rules and a worker's defaults. */
class RetryRulesTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Task<Void, Void> BARE = Task.of("bare");
  private static final Task<Void, Void> QUICK = BARE.withRetry(Retry.fixed(Duration.ZERO));

  private final Errand errand =
      Errands.builder().url("memory://").namespace(UUID.randomUUID().toString()).connect();

  @AfterEach
  void close() {
    errand.close();
  }

  static Stream<UnaryOperator<Exception>> wrappers() {
    return Stream.of(
        CompletionException::new,
        ExecutionException::new,
        InvocationTargetException::new,
        UndeclaredThrowableException::new,
        cause -> new CompletionException(new ExecutionException(cause)));
  }

  @ParameterizedTest
  @MethodSource("wrappers")
  void doNotRetryIsSeenThroughAWrapper(UnaryOperator<Exception> wrap) throws Exception {
    assertThat(attempts(QUICK, wrap.apply(new DoNotRetryException("no")))).isEqualTo(1);
  }

  @Test
  void otherExceptionsKeepTheirCauseToThemselves() throws Exception {
    assertThat(attempts(QUICK, new IOException(new DoNotRetryException("no")))).isEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(classes = {IOException.class, UncheckedIOException.class})
  void retriedTypeMayBeTheWrapperOrItsCause(Class<? extends Exception> type) throws Exception {
    assertThat(attempts(QUICK.withRetryOn(type), new UncheckedIOException(new IOException())))
        .isEqualTo(4);
  }

  @Test
  void retryAfterIsSeenThroughAWrapperAndOverridesTheBackoff() {
    Exception thrown = new CompletionException(new RetryAfterException(HOUR, "busy"));

    assertDelay(
        HOUR, QUICK.withBackoff((attempt, failure) -> HOUR.multipliedBy(2)), call -> call, thrown);
  }

  @ParameterizedTest
  @CsvSource({"503, 4", "404, 1", "throws, 4"})
  void predicateDecidesByTheUnwrappedFailure(String status, int expected) throws Exception {
    Task<Void, Void> task =
        QUICK.withRetryIf(failure -> Integer.parseInt(failure.getMessage()) >= 500);

    assertThat(attempts(task, new CompletionException(new IOException(status))))
        .isEqualTo(expected);
  }

  @Test
  void backoffIsGivenEachAttemptAndItsFailure() throws Exception {
    List<String> asked = new CopyOnWriteArrayList<>();
    Task<Void, Void> task =
        BARE.withRetry(Retry.fixed(HOUR).attempts(3))
            .withBackoff(
                (attempt, failure) -> {
                  asked.add(attempt + failure.getMessage());
                  return Duration.ZERO;
                });

    assertThat(attempts(task, new IOException("x"))).isEqualTo(3);
    assertThat(asked).containsExactly("1x", "2x");
  }

  @Test
  void backoffGivesTheDelay() {
    assertDelay(
        HOUR, QUICK.withBackoff((attempt, failure) -> HOUR), call -> call, new IOException());
  }

  @Test
  void callsOwnPolicyOverridesTheBackoff() {
    assertDelay(
        HOUR,
        QUICK.withBackoff((attempt, failure) -> Duration.ZERO),
        call -> call.retry(Retry.fixed(HOUR)),
        new IOException());
  }

  @Test
  void brokenBackoffLeavesTheDelayToThePolicy() {
    Task<Void, Void> task =
        BARE.withRetry(Retry.fixed(HOUR)).withBackoff((attempt, failure) -> Duration.ofSeconds(-1));

    assertDelay(HOUR, task, call -> call, new IOException());
  }

  @Test
  void defaultRetryIsForTasksWithNoneOfTheirOwn() throws Exception {
    Task<Void, Void> own = Task.of("own").withRetry(Retry.fixed(Duration.ZERO).attempts(2));
    errand
        .worker()
        .handle(BARE.withAlias("old"), throwing(new IOException()))
        .handle(own, throwing(new IOException()))
        .defaultRetry(Retry.fixed(Duration.ZERO).attempts(6))
        .start();

    assertThat(attemptsOf(BARE.call())).isEqualTo(6);
    assertThat(attemptsOf(Task.of("old").call())).isEqualTo(6);
    assertThat(attemptsOf(own.call())).isEqualTo(2);
    assertThat(attemptsOf(BARE.call().retry(Retry.none()))).isEqualTo(1);
  }

  @Test
  void defaultTimeoutIsForTasksWithNoneOfTheirOwnAndNotForWorkflows() throws Exception {
    Task<Long, Long> nap = Task.of("nap", Long.class, Long.class).withRetry(Retry.none());
    Task<Long, Long> patient = Task.of("patient", Long.class, Long.class).withTimeout(HOUR);
    Workflow<Long, Long> workflow =
        Workflow.define("flow", Long.class, Long.class, (flow, in) -> flow.run("nap", patient, in));
    TaskHandler<Long, Long> sleeping =
        (millis, context) -> {
          Thread.sleep(millis);
          return millis;
        };
    errand
        .worker()
        .defaultTimeout(Duration.ofMillis(50))
        .handle(nap, sleeping)
        .handle(patient, sleeping)
        .handle(workflow)
        .start();

    assertThat(errand.submit(workflow.call(200L)).await(LONG)).isEqualTo(200);
    assertThat(errand.submit(nap.call(10_000L)).outcome(LONG))
        .isInstanceOfSatisfying(
            Outcome.Failed.class,
            failed -> assertThat(failed.reason()).isEqualTo(FailureReason.TIMED_OUT));
  }

  private int attempts(Task<Void, Void> task, Exception thrown) throws Exception {
    errand.worker().handle(task, throwing(thrown)).start();
    return attemptsOf(task.call());
  }

  private int attemptsOf(Call<Void> call) throws Exception {
    Run<Void> run = errand.submit(call);
    run.outcome(LONG);
    return run.status().attempts();
  }

  private void assertDelay(
      Duration delay, Task<Void, Void> task, UnaryOperator<Call<Void>> options, Exception thrown) {
    errand.worker().handle(task, throwing(thrown)).start();
    Run<Void> run = errand.submit(options.apply(task.call()));
    await().pollInterval(Duration.ofMillis(5)).until(() -> !run.status().errors().isEmpty());

    RunStatus status = run.status();
    assertThat(Duration.between(status.submittedAt(), status.dueAt()))
        .isBetween(delay, delay.plus(LONG));
  }

  private static TaskHandler<Void, Void> throwing(Exception thrown) {
    return (nothing, context) -> {
      throw thrown;
    };
  }
}
