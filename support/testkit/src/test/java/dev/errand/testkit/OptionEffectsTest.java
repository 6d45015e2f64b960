package dev.errand.testkit;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Admission;
import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Debounce;
import dev.errand.Disposition;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Limit;
import dev.errand.Priority;
import dev.errand.RateLimit;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunFailedException;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.workflow.Workflow;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Follows options from the API to their effect, and bounds each period from both sides. The
 * contract suite does so for a store, but gives it numbers that the engine has not worked out.
 */
class OptionEffectsTest {
  private static final Duration PERIOD = ofMinutes(7);
  private static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);
  private static final Task<String, String> ONCE = ECHO.withRetry(Retry.none());

  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  private final Errand errand = test.errand();
  private final Instant start = test.now();
  private final List<Duration> starts = new CopyOnWriteArrayList<>();
  private final TaskHandler<String, String> handler =
      (payload, context) -> {
        starts.add(Duration.between(start, test.now()));
        switch (payload) {
          case "fail" -> throw new IOException();
          case "slow" -> test.sleep(ofDays(1));
          default -> {}
        }
        return payload;
      };

  @Test
  void keyStaysTakenForItsPeriod() {
    work(ECHO);
    errand.submit(ECHO.call("x").key("k").uniqueFor(PERIOD));

    turnsTrueAfter(
        PERIOD, () -> errand.submit(ECHO.call("x").key("k")).disposition() == Disposition.ACCEPTED);
  }

  @Test
  void runExpiresByItsOwnPeriodOrElseByItsQueues() {
    work(ECHO);
    errand.admin().queues().pause(ECHO.queue());
    errand.admin().queues().setTimeToLive(ECHO.queue(), PERIOD);
    Run<String> plain = errand.submit(ECHO.call("x"));
    Run<String> own =
        errand.submit(ECHO.call("x").after(PERIOD).expiresAfter(PERIOD.multipliedBy(2)));

    turnsTrueAfter(PERIOD, () -> plain.status().state() == RunState.CANCELLED);
    turnsTrueAfter(PERIOD.multipliedBy(3), () -> own.status().state() == RunState.CANCELLED);
  }

  @Test
  void timeoutOfACallWinsOverAShorterAndALongerOne() {
    work(ONCE.withTimeout(PERIOD));
    List<Run<String>> runs =
        errand.submitAll(
            List.of(
                ONCE.call("slow").timeout(ofMinutes(1)),
                ONCE.call("slow"),
                ONCE.call("slow").timeout(ofHours(1))));

    test.advance(ofHours(2));

    assertThat(runs).map(this::ending).containsExactly(ofMinutes(1), PERIOD, ofHours(1));
  }

  @Test
  void defaultsOfAWorkerKeepTheirPeriods() {
    errand
        .worker()
        .handle(ECHO, handler)
        .defaultTimeout(PERIOD)
        .defaultRetry(Retry.fixed(ofMinutes(1)).attempts(3))
        .start();
    errand.submit(ECHO.call("slow"));

    test.advance(ofHours(1));

    assertThat(starts).map(Duration::toMinutes).containsExactly(0L, 8L, 16L);
  }

  @Test
  void timesThatAreOwedEndWithTheYearsOfTheExpression() {
    List<Instant> times = new CopyOnWriteArrayList<>();
    errand
        .schedules()
        .put(
            Schedule.cron("s", "quartz:0 0 0 1 6 ? 2030-2032", ZoneOffset.UTC, ECHO.call("x"))
                .catchingUp(2));
    test.advance(ofDays(3650));

    errand
        .worker()
        .handle(
            ECHO,
            (payload, context) -> {
              times.add(context.occurrence().orElseThrow().scheduledAt());
              return payload;
            })
        .start();
    test.advance(ofDays(3650));

    assertThat(times)
        .map(Instant::toString)
        .containsExactly("2031-06-01T00:00:00Z", "2032-06-01T00:00:00Z");
    assertThat(errand.schedules().get("s").orElseThrow().nextAt()).isEmpty();
  }

  @Test
  void timeoutIsExtendedByExactlyWhatIsAsked() {
    errand
        .worker()
        .handle(
            ONCE.withTimeout(PERIOD),
            (payload, context) -> {
              context.extendTimeout(ofMinutes(1));
              context.extendTimeout(ofMinutes(2));
              return handler.handle(payload, context);
            })
        .start();
    Run<String> run = errand.submit(ONCE.call("slow"));

    test.advance(ofHours(1));

    assertThat(ending(run)).isEqualTo(PERIOD.plusMinutes(3));
  }

  @Test
  void retryOfACallKeepsItsDelays() {
    work(ONCE);
    errand.submit(
        ECHO.call("fail").retry(Retry.exponential(ofMinutes(2), ofMinutes(5)).attempts(5)));

    test.advance(ofDays(1));

    assertThat(starts).map(Duration::toMinutes).containsExactly(0L, 2L, 6L, 11L, 16L);
  }

  @Test
  void retryOfACallKeepsItsJitter() {
    work(ONCE);
    Call<String> call = ECHO.call("fail").retry(Retry.fixed(ofSeconds(100)).jitter(0.2));
    List<Run<String>> runs = errand.submitAll(Collections.nCopies(100, call));

    test.runUntilIdle();

    assertThat(runs)
        .map(run -> Duration.between(start, run.status().dueAt()).toSeconds())
        .allMatch(seconds -> seconds >= 80 && seconds <= 120)
        .anyMatch(seconds -> seconds < 90)
        .anyMatch(seconds -> seconds >= 110);
  }

  @Test
  void everyTypeGivenToRetryOnIsRetried() {
    work(ECHO.withRetryOn(IllegalStateException.class, IOException.class));
    errand.submit(ECHO.call("fail"));

    test.advance(ofHours(1));

    assertThat(starts).map(Duration::toSeconds).containsExactly(0L, 2L, 6L, 14L);
  }

  @Test
  void awaitOfARunThatMayNotBeRetriedGivesTheReasonAndTheCause() {
    errand
        .worker()
        .handle(
            ECHO,
            (payload, context) -> {
              throw new DoNotRetryException("gone", new IOException("404"));
            })
        .start();

    assertThatExceptionOfType(RunFailedException.class)
        .isThrownBy(() -> errand.submit(ECHO.call("x")).await(ofSeconds(30)))
        .returns(FailureReason.NOT_RETRYABLE, RunFailedException::reason)
        .returns("[java.io.IOException: 404]", failed -> failed.failure().causes().toString());
  }

  @Test
  void postponedRunIsAskedAgainAfterItsDelay() {
    work(
        ECHO.withAdmission(
            (payload, context) ->
                test.now().equals(start) ? Admission.postpone(PERIOD) : Admission.run()));
    errand.submit(ECHO.call("x"));

    test.advance(ofHours(1));

    assertThat(starts).containsExactly(PERIOD);
  }

  @Test
  void debouncedCallsThatGoOnRunAtTheLongestWait() {
    Task<String, String> task = ECHO.withLimit(Debounce.of(ofMinutes(3)).atMost(PERIOD));
    work(task);

    for (int i = 0; i < 5; i++) {
      errand.submit(task.call("x"));
      test.advance(ofMinutes(2));
    }
    test.advance(ofHours(1));

    assertThat(starts).containsExactly(PERIOD, ofMinutes(8 + 3));
  }

  @Test
  void droppingRateKeepsItsBurstAndItsRate() {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(1, PERIOD).burst(3).dropping());

    assertThat(errand.submitAll(Collections.nCopies(5, task.call("x"))))
        .filteredOn(run -> run.disposition() == Disposition.ACCEPTED)
        .hasSize(3);
    turnsTrueAfter(
        PERIOD, () -> errand.submit(task.call("x")).disposition() == Disposition.ACCEPTED);
    assertThat(errand.submit(task.call("x")).disposition()).isEqualTo(Disposition.DROPPED);
  }

  @Test
  void sharedLimitsStillCountEachValueApart() {
    List<Limit<String>> limits =
        List.of(
            RateLimit.of(1, PERIOD).acrossQueue().per((String payload) -> payload.length()),
            RateLimit.of(1, PERIOD).acrossNamespace().per((String payload) -> payload.length()),
            Concurrency.max(1).in("db").per((String payload) -> payload.length()));
    for (Limit<String> limit : limits) {
      Task<String, String> one = ECHO.withLimit(limit);
      Task<String, String> other = Task.of("other", String.class, String.class).withLimit(limit);

      assertThat(errand.submitAll(List.of(one.call("a"), other.call("b"), other.call("cc"))))
          .map(run -> run.status().state())
          .containsExactly(RunState.QUEUED, RunState.WAITING, RunState.QUEUED);
    }
  }

  @Test
  void occurrenceHasTheOptionsOfItsCall() {
    work(ECHO);
    Call<String> call =
        ECHO.call("slow")
            .priority(Priority.LOW)
            .header("h", "v")
            .retry(Retry.none())
            .timeout(PERIOD)
            .key("k")
            .uniqueFor(PERIOD);
    errand.schedules().put(Schedule.every("s", ofDays(1), call));
    errand
        .schedules()
        .put(
            Schedule.every(
                "late", ofDays(1), ECHO.call("x").queue("none").expiresAfter(ofMinutes(1))));
    Run<String> run = errand.schedules().trigger("s").orElseThrow();
    Run<String> late = errand.schedules().trigger("late").orElseThrow();

    turnsTrueAfter(ofMinutes(1), () -> late.status().state() == RunState.CANCELLED);
    turnsTrueAfter(
        PERIOD.multipliedBy(2),
        () -> errand.submit(ECHO.call("x").key("k")).disposition() == Disposition.ACCEPTED);
    assertThat(run.status())
        .returns(Priority.LOW, RunStatus::priority)
        .returns(Map.of("h", "v"), RunStatus::headers);
  }

  @Test
  void sleepAndTimeoutOfAStepTakeTheirPeriods() {
    Workflow<String, String> workflow =
        define(
            (flow, text) ->
                flow.run("b", ONCE, flow.sleep("a", PERIOD, text)).timeout(ofMinutes(2)));
    errand.worker().handle(workflow).handle(ONCE, handler).start();
    Run<String> run = errand.submit(workflow.call("slow"));

    test.advance(ofHours(1));

    assertThat(starts).containsExactly(PERIOD);
    assertThat(ending(run)).isEqualTo(PERIOD.plusMinutes(2));
  }

  @Test
  void timeoutOfAWorkflowsCallTakesItsPeriod() {
    Workflow<String, String> workflow = define((flow, text) -> flow.sleep("a", ofDays(1), text));
    errand.worker().handle(workflow).start();
    Run<String> run = errand.submit(workflow.call("x").timeout(PERIOD));

    test.advance(ofHours(1));

    assertThat(ending(run)).isEqualTo(PERIOD);
  }

  @Test
  void priorityAndQueueOfAWorkflowReachItsRunAndItsInlineSteps() {
    Workflow<String, String> workflow =
        define((flow, text) -> flow.inline("a", String.class, String.class, text, handler))
            .withPriority(Priority.HIGH)
            .withQueue("q");
    errand.worker().handle(workflow).start();
    Run<String> run = errand.submit(workflow.call("x"));

    test.runUntilIdle();

    RunStatus step =
        errand.admin().run(run.status().steps().get(0).runIds().get(0)).orElseThrow().status();
    assertThat(List.of(run.status(), step))
        .extracting(RunStatus::priority, RunStatus::queue, RunStatus::state)
        .containsOnly(tuple(Priority.HIGH, "q", RunState.SUCCEEDED));
  }

  @Test
  void workflowUnderWayGoesOnUnderItsNewName() throws Exception {
    Workflow.Definition<String, String> steps =
        (flow, text) ->
            flow.inline("b", String.class, String.class, flow.sleep("a", PERIOD, text), handler);
    Worker old = errand.worker().handle(define(steps)).start();
    Run<String> underWay = errand.submit(define(steps).call("x"));
    test.runUntilIdle();
    old.close();
    Run<String> waiting = errand.submit(define(steps).call("y"));

    errand
        .worker()
        .handle(Workflow.define("new", String.class, String.class, steps).withAlias("w"))
        .start();
    test.advance(PERIOD);

    assertThat(underWay.await(Duration.ZERO)).isEqualTo("x");
    assertThat(waiting.await(Duration.ZERO)).isEqualTo("y");
  }

  @ParameterizedTest
  @CsvSource({"PT7M, PT7M", "PT1S, PT1M"})
  void retentionsAreApartAndAtLeastAMinute(Duration asked, Duration kept) {
    test.builder()
        .retention(asked)
        .deadLetterRetention(ofHours(1))
        .connect()
        .worker()
        .handle(ONCE, handler)
        .start();
    Task<String, String> other =
        Task.of("other", String.class, String.class).withRetry(Retry.none());
    test.builder().deadLetterRetention(asked).connect().worker().handle(other, handler).start();
    String result = errand.submit(ONCE.call("x")).id();
    String lasting = errand.submit(ONCE.call("fail")).id();
    String brief = errand.submit(other.call("fail")).id();
    Supplier<List<String>> stored =
        () ->
            Stream.of(result, brief, lasting)
                .filter(id -> errand.admin().run(id).isPresent())
                .toList();

    test.advance(kept.minusMillis(1));
    assertThat(stored.get()).containsExactly(result, brief, lasting);
    test.advance(ofMillis(2));
    assertThat(stored.get()).containsExactly(lasting);
    turnsTrueAfter(ofHours(1), () -> stored.get().isEmpty());
  }

  @Test
  void workerExecutesSixteenAtOnceByDefault() {
    work(ECHO);
    errand.submitAll(Collections.nCopies(20, ECHO.call("slow")));

    test.runUntilIdle();

    assertThat(starts).hasSize(16);
  }

  private void work(Task<String, String> task) {
    errand.worker().handle(task, handler).start();
  }

  private Duration ending(Run<?> run) {
    return Duration.between(start, run.status().endedAt().orElseThrow());
  }

  private void turnsTrueAfter(Duration sinceStart, Supplier<Boolean> condition) {
    test.advanceTo(start.plus(sinceStart).minusMillis(1));
    assertThat(condition.get()).as("just before %s", sinceStart).isFalse();
    test.advance(ofMillis(2));
    assertThat(condition.get()).as("just after %s", sinceStart).isTrue();
  }

  private static Workflow<String, String> define(Workflow.Definition<String, String> steps) {
    return Workflow.define("w", String.class, String.class, steps);
  }
}
