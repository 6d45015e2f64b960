package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.CancelReason;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Retry;
import dev.errand.RetryAfterException;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Retries, timeouts, cancelling an attempt, and dead letters. */
abstract class FailureGroup extends EngineGroup {
  private static final Retry AT_ONCE = Retry.fixed(Duration.ZERO);
  private static final Task<String, String> ONCE = ECHO.withRetry(Retry.none());

  /** An exception that cannot say what it is. */
  private static final class Mute extends Exception {
    private static final long serialVersionUID = 1L;

    @Override
    public String getMessage() {
      throw new IllegalStateException("no message");
    }
  }

  FailureGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void failedAttemptIsRetriedUntilItSucceeds() throws Exception {
    start(
        ECHO.withRetry(AT_ONCE.forever()),
        (payload, context) -> context.attempt() < 13 ? FAILING.handle(payload, context) : payload);
    Run<String> run = errand.submit(ECHO.call("x"));

    assertThat(run.await(LONG)).isEqualTo("x");
    assertThat(run.status().attempts()).isEqualTo(13);
    assertThat(run.status().errors())
        .extracting(Failure::attempt)
        .containsExactly(3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
  }

  @Test
  void defaultIsFourAttemptsTwoFourAndEightSecondsApart() throws Exception {
    assertThat(delaysBetweenAttempts(ECHO)).containsExactly(2_000L, 4_000L, 8_000L);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void exponentialDelayStopsAtTheLongest() throws Exception {
    Retry retry = Retry.exponential(Duration.ofSeconds(10), Duration.ofSeconds(30)).attempts(5);

    assertThat(delaysBetweenAttempts(ECHO.withRetry(retry)))
        .containsExactly(10_000L, 20_000L, 30_000L, 30_000L);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void jitterSpreadsTheDelayWithinItsFraction() throws Exception {
    Retry retry = Retry.fixed(Duration.ofSeconds(100)).jitter(0.2).attempts(7);

    List<Long> delays = delaysBetweenAttempts(ECHO.withRetry(retry));

    assertThat(delays).hasSize(6).allMatch(delay -> delay >= 80_000 && delay <= 120_000);
    assertThat(Set.copyOf(delays)).hasSizeGreaterThan(1);
  }

  @Test
  void callOverridesTheRetryOfTheWorkersTask() throws Exception {
    start(ECHO.withRetry(Retry.fixed(HOUR).forever()), FAILING);
    Run<String> run = errand.submit(ECHO.call("x").retry(AT_ONCE.attempts(2)));

    assertThat(awaitFailed(run, FailureReason.ATTEMPTS_EXHAUSTED).failure().attempt()).isEqualTo(2);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void onlyChosenExceptionsAreRetried() throws Exception {
    start(
        ECHO.withRetry(AT_ONCE).withRetryOn(IOException.class),
        (payload, context) -> {
          throw context.attempt() == 1 ? new FileNotFoundException() : new IllegalStateException();
        });
    Run<String> run = errand.submit(ECHO.call("x"));

    assertThat(awaitFailed(run, FailureReason.NOT_RETRYABLE).failure().attempt()).isEqualTo(2);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void handlerCanRefuseARetry() throws Exception {
    start(
        ECHO,
        (payload, context) -> {
          throw new DoNotRetryException("hopeless");
        });

    Failure failure =
        awaitFailed(errand.submit(ECHO.call("x")), FailureReason.NOT_RETRYABLE).failure();

    assertThat(failure)
        .extracting(Failure::attempt, Failure::message)
        .containsExactly(1, "hopeless");
  }

  @Test
  void handlerChoosesTheDelayAndTheAttemptCounts() throws Exception {
    start(
        ECHO.withRetry(AT_ONCE),
        (payload, context) -> {
          throw new RetryAfterException(HOUR, "busy");
        });
    Run<String> run = errand.submit(ECHO.call("x"));
    Run<String> last = errand.submit(ECHO.call("x").retry(Retry.none()));

    awaitRetry(run, 1);
    assertThat(run.status().dueAt()).isAfterOrEqualTo(run.status().submittedAt().plus(HOUR));
    awaitFailed(last, FailureReason.ATTEMPTS_EXHAUSTED);
  }

  @Test
  void failureIsDataWithItsStackAndCauses() throws Exception {
    start(
        ONCE,
        (payload, context) -> {
          throw new IllegalStateException("outer", new IOException("inner"));
        });

    Failure failure =
        awaitFailed(errand.submit(ONCE.call("x")), FailureReason.ATTEMPTS_EXHAUSTED).failure();

    assertThat(failure)
        .extracting(Failure::type, Failure::message)
        .containsExactly("java.lang.IllegalStateException", "outer");
    assertThat(failure.stack().get(0)).contains(FailureGroup.class.getName());
    assertThat(failure.causes())
        .extracting(Failure::type, Failure::message)
        .containsExactly(tuple("java.io.IOException", "inner"));
  }

  @Test
  void workerGoesOnWhateverAHandlerThrows() throws Exception {
    Exception cycle = new Exception("cycle");
    cycle.initCause(new Exception(cycle));
    List<Throwable> thrown =
        List.of(
            new StackOverflowError(),
            new OutOfMemoryError("thrown by a test"),
            new InterruptedException(),
            new Exception("x".repeat(200_000)),
            new Exception("half a pair: \ud83d"),
            new Mute(),
            cycle);
    Task<Integer, String> task =
        Task.of("throw", Integer.class, String.class).withRetry(Retry.none());
    errand
        .worker()
        .concurrency(1)
        .handle(ECHO, ECHOING)
        .handle(
            task,
            (index, context) -> {
              if (thrown.get(index) instanceof Error error) {
                throw error;
              }
              throw (Exception) thrown.get(index);
            })
        .start();

    for (int i = 0; i < thrown.size(); i++) {
      Failure failure =
          awaitFailed(errand.submit(task.call(i)), FailureReason.ATTEMPTS_EXHAUSTED).failure();
      assertThat(failure.type()).isEqualTo(thrown.get(i).getClass().getName());
      assertThat(failure.message().length()).isLessThan(200_000);
    }
    assertThat(errand.submit(ECHO.call("x")).await(LONG)).isEqualTo("x");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void interruptThatAHandlerLeavesDoesNotReachTheNext() throws Exception {
    List<Run<String>> runs = submitMany(ECHO, 20);

    errand
        .worker()
        .concurrency(1)
        .handle(
            ECHO,
            (payload, context) -> {
              boolean inherited = Thread.currentThread().isInterrupted();
              Thread.currentThread().interrupt();
              return "inherited: " + inherited;
            })
        .start();

    assertThat(results(runs)).containsOnly("inherited: false");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void timeoutInterruptsAndFailsEachAttempt() throws Exception {
    start(ECHO.withTimeout(BRIEF).withRetry(AT_ONCE.attempts(2)), hold());
    Run<String> run = errand.submit(ECHO.call("x"));

    awaitFailed(run, FailureReason.TIMED_OUT);

    assertThat(run.status().errors()).extracting(Failure::attempt).containsExactly(1, 2);
  }

  @Test
  void callOverridesTheTimeout() throws Exception {
    start(ONCE.withTimeout(HOUR), hold());

    assertThat(
            awaitFailed(errand.submit(ONCE.call("x").timeout(BRIEF)), FailureReason.TIMED_OUT)
                .failure()
                .attempt())
        .isEqualTo(1);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void handlerExtendsItsTimeout() throws Exception {
    BlockingHandler hold = hold();
    start(
        ONCE.withTimeout(Duration.ofSeconds(1)),
        (payload, context) -> {
          if (payload.equals("extended")) {
            context.extendTimeout(HOUR);
          }
          return hold.handle(payload, context);
        });
    Run<String> extended = errand.submit(ONCE.call("extended"));
    hold.awaitStarted("extended");

    awaitFailed(errand.submit(ONCE.call("plain")), FailureReason.TIMED_OUT);

    hold.releaseAll();
    assertThat(extended.await(LONG)).isEqualTo("extended");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void retryWaitsForAHandlerThatIgnoresItsTimeout() throws Exception {
    BlockingHandler hold = stubbornHold();
    start(ECHO.withTimeout(BRIEF).withRetry(AT_ONCE.forever()), hold);
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitInterrupted("x");

    start(ECHO, hold).awaitIdle(LONG);

    assertThat(run.status().state()).isEqualTo(RUNNING);
    hold.releaseAll();
    run.await(LONG);
    assertThat(run.status().errors()).isNotEmpty();
    assertThat(hold.peak()).isEqualTo(1);
  }

  @Test
  void cancelEndsTheRunAtOnceAndInterruptsItsHandler() throws Exception {
    BlockingHandler hold = stubbornHold();
    AtomicBoolean told = new AtomicBoolean();
    Worker worker =
        connect()
            .worker()
            .handle(
                ECHO,
                (payload, context) -> {
                  hold.handle(payload, context);
                  told.set(context.isCancelled());
                  return payload;
                })
            .start();
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");

    assertThat(run.cancel()).isTrue();

    assertThat(run.status().state()).isEqualTo(CANCELLED);
    hold.awaitInterrupted("x");
    hold.releaseAll();
    worker.awaitIdle(LONG);
    assertThat(told).isTrue();
    awaitCancelled(run, CancelReason.REQUESTED);
  }

  @Test
  void deadLettersAreListedInPagesThatAPurgeDoesNotDisturb() throws Exception {
    List<String> ids = deadLetters(5);
    DeadLetters letters = errand.admin().deadLetters();

    Page<RunStatus> first = letters.list(3);
    letters.purge(first.items().get(2).id());
    Page<RunStatus> second = letters.list(2, first.next().orElseThrow());

    assertThat(Stream.concat(first.items().stream(), second.items().stream()).map(RunStatus::id))
        .containsExactlyInAnyOrderElementsOf(ids);
    assertThat(second.next()).isEmpty();
    assertThat(letters.count()).isEqualTo(4);
    assertThatIllegalArgumentException().isThrownBy(() -> letters.list(0));
    assertThatIllegalArgumentException().isThrownBy(() -> letters.list(1, "not a cursor"));
  }

  @Test
  void deadLetterIsInspectedAndReplayedAsTheSameRun() throws Exception {
    String id = deadLetters(1).get(0);
    DeadLetters letters = errand.admin().deadLetters();
    RunStatus letter = letters.get(id).orElseThrow();
    assertThat(letter.payload()).isEqualTo("\"0\"");
    assertThat(letter.errors()).extracting(Failure::message).containsExactly("failed 0");
    start(ECHO, (payload, context) -> "attempt " + context.attempt());

    assertThat(letters.replay(id)).isTrue();

    assertThat(errand.findById(ECHO, id).orElseThrow().await(LONG)).isEqualTo("attempt 1");
    assertThat(letters.get(id)).isEmpty();
    assertThat(letters.replay(id)).isFalse();
    assertThat(letters.purge(id)).isFalse();
  }

  @Test
  void replayLeavesADeadLetterWhoseKeyIsTaken() throws Exception {
    List<String> ids = deadLetters(3);
    errand.submit(ECHO.call("holder").key("1"));
    DeadLetters letters = errand.admin().deadLetters();

    assertThatExceptionOfType(ErrandException.class)
        .isThrownBy(() -> letters.replay(ids.get(1)))
        .withMessageContaining("key");
    assertThat(letters.replayAll()).isEqualTo(2);
    assertThat(letters.list(10).items()).extracting(RunStatus::id).containsExactly(ids.get(1));
  }

  @Test
  void replayAllAndPurgeAllTakeEachDeadLetterOnce() throws Exception {
    List<String> ids = deadLetters(1_100);
    DeadLetters letters = errand.admin().deadLetters();
    start(
        ONCE,
        (payload, context) -> {
          throw quietFailure(payload);
        });

    assertThat(letters.replayAll()).isEqualTo(1_100);
    eventually(() -> assertThat(letters.count()).isEqualTo(1_100));
    assertThat(letters.purgeAll()).isEqualTo(1_100);

    assertThat(letters.count()).isZero();
    assertThat(errand.admin().run(ids.get(0))).isEmpty();
    assertThat(errand.find(ECHO, "0")).isEmpty();
  }

  @Test
  void deadLetterRetentionIsASetting() throws Exception {
    String kept = deadLetters(1).get(0);
    Worker worker =
        connect(builder -> builder.deadLetterRetention(HOUR))
            .worker()
            .handle(ONCE, FAILING)
            .start();
    Run<String> brief = errand.submit(ONCE.call("x"));
    brief.outcome(LONG);
    worker.close();

    DeadLetters later = connectAhead(HOUR.multipliedBy(2)).admin().deadLetters();

    assertThat(later.get(kept)).isPresent();
    assertThat(later.get(brief.id())).isEmpty();
  }

  /** Makes dead letters whose payloads and keys are the numbers from 0, and leaves no worker. */
  private List<String> deadLetters(int count) throws InterruptedException {
    List<Run<String>> runs =
        errand.submitAll(numbers(count).stream().map(each -> ONCE.call(each).key(each)).toList());
    start(
            ONCE,
            (payload, context) -> {
              throw quietFailure(payload);
            })
        .runUntilEmpty();
    return runs.stream().map(Run::id).toList();
  }

  /** It has no stack, so that a thousand of them do not flood the log. */
  private static IOException quietFailure(String payload) {
    IOException failure = new IOException("failed " + payload);
    failure.setStackTrace(new StackTraceElement[0]);
    return failure;
  }

  /** Fails every attempt on a clock that jumps to each next one. */
  private List<Long> delaysBetweenAttempts(Task<String, String> task)
      throws InterruptedException, TimeoutException {
    ManualClock clock = new ManualClock();
    Errand client = connectAt(clock);
    Run<String> run = client.submit(task.call("x"));
    List<Long> delays = new ArrayList<>();
    while (true) {
      try (Worker worker = client.worker().handle(task, FAILING).start()) {
        worker.awaitIdle(LONG);
      }
      RunStatus status = run.status();
      assertThat(status.attempts()).isEqualTo(delays.size() + 1);
      if (status.state() == FAILED) {
        return delays;
      }
      long delay = status.dueAt().toEpochMilli() - clock.millis();
      delays.add(delay);
      clock.advance(delay);
    }
  }
}
