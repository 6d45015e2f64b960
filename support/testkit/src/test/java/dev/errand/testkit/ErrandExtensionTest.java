package dev.errand.testkit;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BuiltInTasks;
import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.TaskHandler;
import dev.errand.core.Errands;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ErrandExtensionTest {
  private static final Instant START = Instant.parse("2027-03-01T00:00:00Z");
  private static final Task<Integer, Integer> PING = Task.of("ping", Integer.class, Integer.class);
  private static final Task<Integer, Integer> PONG =
      Task.of("pong", Integer.class, Integer.class).withQueue("other");

  @RegisterExtension static final ErrandExtension TEST = ErrandExtension.startingAt(START);

  @RegisterExtension
  final ErrandExtension impatient = ErrandExtension.create().withPatience(ofMillis(300));

  private final Errand errand = TEST.errand();
  private final List<Duration> starts = new CopyOnWriteArrayList<>();

  @RepeatedTest(2)
  void eachTestStartsAfresh() {
    assertThat(TEST.now()).isEqualTo(START);
    assertThat(TEST.submitted()).isEmpty();
    assertThat(errand.admin().queues().list()).isEmpty();
    errand.submit(PING.call(1));
    TEST.advance(ofDays(1));
  }

  @Test
  void patienceIsPositiveAndKeepsTheStart() {
    assertThat(TEST.withPatience(ofMillis(1)).now()).isEqualTo(START);
    assertThat(impatient.now()).isEqualTo("2030-01-01T00:00:00Z");
    assertThatIllegalArgumentException().isThrownBy(() -> TEST.withPatience(Duration.ZERO));
  }

  @Test
  void runStartsAtItsTimeAndOutlastsTheJump() throws Exception {
    errand.worker().handle(PING, this::note).start();
    Run<Integer> run = errand.submit(PING.call(7).after(ofDays(1)));

    TEST.advance(ofDays(1).minusMillis(1));
    assertThat(starts).isEmpty();
    TEST.advance(ofDays(365));

    assertThat(starts).containsExactly(ofDays(1));
    assertThat(run.status().state()).isEqualTo(RunState.SUCCEEDED);
    assertThat(run.await(ofSeconds(30))).isEqualTo(7);
  }

  @Test
  void oneAdvanceStopsAtEveryRetry() {
    errand
        .worker()
        .handle(
            PING,
            (n, context) -> {
              note(n, context);
              throw new IOException("down");
            })
        .start();
    errand.submit(PING.call(1));

    TEST.advance(ofSeconds(14));

    assertThat(starts).containsExactly(ZERO, ofSeconds(2), ofSeconds(6), ofSeconds(14));
    assertThat(errand.admin().deadLetters().count()).isEqualTo(1);
  }

  @RepeatedTest(5)
  void idleMeansThatWorkersHaveStoppedHandingEachOtherWork() {
    errand.worker().handle(PING, passingTo(PONG)).start();
    TEST.builder().connect().worker().handle(PONG, passingTo(PING)).start();
    errand.submit(PING.call(100));

    TEST.runUntilIdle();

    assertThat(TEST.submitted(PING)).hasSize(51).startsWith(100, 98).endsWith(0);
    assertThat(TEST.submitted(PONG)).hasSize(50);
    assertThat(TEST.now()).isEqualTo(START);
  }

  @RepeatedTest(5)
  void sleepingHandlerTimesOutAndIsRetried() {
    Task<Integer, Integer> task =
        PING.withTimeout(ofMinutes(1)).withRetry(Retry.fixed(ofMinutes(5)));
    errand
        .worker()
        .handle(
            task,
            (n, context) -> {
              note(n, context);
              TEST.sleep(context.attempt() == 1 ? ofHours(1) : ofSeconds(59));
              return n;
            })
        .start();
    Run<Integer> run = errand.submit(task.call(1));

    TEST.advance(ofHours(2));

    assertThat(starts).containsExactly(ZERO, ofMinutes(6));
    assertThat(run.status().errors())
        .extracting(Failure::type)
        .containsExactly("java.util.concurrent.TimeoutException");
    assertThat(run.status().endedAt()).contains(START.plus(ofMinutes(6).plusSeconds(59)));
  }

  @RepeatedTest(5)
  void sleepingHandlersKeepTheirLimitsAndTheirLeases() {
    Task<Integer, Integer> task = PING.withLimit(Concurrency.max(2));
    for (int i = 0; i < 2; i++) {
      errand
          .worker()
          .concurrency(1)
          .lease(ofSeconds(1))
          .handle(
              task,
              (n, context) -> {
                note(n, context);
                TEST.sleep(ofHours(1));
                return n;
              })
          .start();
    }
    errand.submitAll(IntStream.range(0, 5).mapToObj(task::call).toList());

    TEST.advance(ofDays(1));

    assertThat(starts).containsExactly(ZERO, ZERO, ofHours(1), ofHours(1), ofHours(2));
  }

  @Test
  void builtInSleepTakesVirtualTimeAndCanBeCancelled() {
    errand.worker().handle(PING, this::note).concurrency(1).start();
    Run<Void> first = errand.submit(BuiltInTasks.SLEEP.call(new BuiltInTasks.Sleep(3600)));
    Run<Void> second = errand.submit(BuiltInTasks.SLEEP.call(new BuiltInTasks.Sleep(2.5)));
    TEST.advance(ofSeconds(10));

    first.cancel();
    TEST.advance(ofSeconds(10));

    assertThat(second.status().endedAt()).contains(START.plusMillis(12_500));
  }

  @Test
  void blockedHandlerFailsTheWaitAndIsNamed() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    impatient
        .errand()
        .worker()
        .handle(
            PING,
            (n, context) -> {
              started.countDown();
              new CountDownLatch(1).await();
              return n;
            })
        .start();
    impatient.errand().submit(PING.call(1));
    started.await();

    assertThatThrownBy(() -> impatient.advance(ofHours(1)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("\"ping\"", "CountDownLatch.await", "sleep");
  }

  @Test
  void endlessWorkFailsTheWait() {
    impatient.errand().worker().handle(PING, passingTo(PING)).start();
    impatient.errand().submit(PING.call(Integer.MAX_VALUE));

    assertThatThrownBy(impatient::runUntilIdle).hasMessageContaining("still busy");
  }

  @Test
  void clientThatIsOnlyGivenTheTimeSourceIsPartOfTheTest() {
    Errand own = Errands.builder().url("memory://").timeSource(TEST.timeSource()).connect();
    own.worker().handle(PING, this::note).start();
    own.submit(PING.call(1).after(ofHours(3)).key("k"));
    own.submit(Call.named("ping", "2"));

    TEST.advance(ofHours(3));

    assertThat(starts).containsExactly(ZERO, ofHours(3));
    assertThat(TEST.submitted()).extracting(Call::taskName).containsExactly("ping", "ping");
    assertThat(TEST.submitted(PING)).containsExactly(1);
  }

  @Test
  void timeCannotGoBackAndATestCannotSleep() {
    assertThatIllegalArgumentException().isThrownBy(() -> TEST.advanceTo(START.minusSeconds(1)));
    assertThatIllegalStateException().isThrownBy(() -> TEST.sleep(ofSeconds(1)));
  }

  private int note(int payload, TaskContext context) {
    starts.add(Duration.between(START, TEST.now()));
    return payload;
  }

  private static TaskHandler<Integer, Integer> passingTo(Task<Integer, Integer> next) {
    return (n, context) -> {
      if (n > 0) {
        context.submit(next.call(n - 1));
      }
      return n;
    };
  }
}
