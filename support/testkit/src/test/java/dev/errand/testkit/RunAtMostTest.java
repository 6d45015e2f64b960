package dev.errand.testkit;

import static java.time.Duration.ZERO;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Concurrency;
import dev.errand.Retry;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskContext;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RunAtMostTest {
  private static final Task<Void, Void> POLL = Task.of("poll");

  @RegisterExtension final ErrandExtension test = ErrandExtension.create();

  private final Instant start = test.now();
  private final List<Duration> starts = new CopyOnWriteArrayList<>();

  @Test
  void scheduleRunsThatOftenAndNoMoreUntilItIsRunAgain() {
    Schedule daily = Schedule.cron("daily", "0 2 * * *", ZoneOffset.UTC, POLL.call());
    test.errand().worker().handle(POLL, this::note).schedule(daily).start();

    assertThat(test.runAtMost(daily, 2)).isEqualTo(2);
    assertThat(test.now()).isEqualTo(start.plus(ofHours(26)));
    test.advance(ofDays(2).plusHours(1));
    assertThat(test.runAtMost(daily, 1)).isEqualTo(1);

    assertThat(starts).containsExactly(ofHours(2), ofHours(26), ofHours(98));
  }

  @RepeatedTest(5)
  void perpetualScheduleWithNoIntervalStopsAtTheCount() {
    Schedule busy = Schedule.perpetual("busy", ZERO, POLL.call());
    test.errand().worker().handle(POLL, this::note).start();
    test.builder().connect().worker().handle(POLL, this::note).start();

    assertThat(test.runAtMost(busy, 5)).isEqualTo(5);
    assertThat(test.runAtMost(busy, 2)).isEqualTo(2);

    assertThat(starts).hasSize(7).containsOnly(ZERO);
  }

  @Test
  void handlerThatStopsItsScheduleEndsItEarly() {
    test.errand()
        .worker()
        .handle(
            POLL,
            (none, context) -> {
              if (starts.size() == 1) {
                context.occurrence().orElseThrow().stop();
              }
              return note(none, context);
            })
        .start();

    assertThat(test.runAtMost(Schedule.perpetual("poll", ofHours(1), POLL.call()), 10))
        .isEqualTo(2);
  }

  @Test
  void retriesBelongToTheirRunAndAreWaitedFor() {
    Task<Void, Void> task = POLL.withRetry(Retry.fixed(ofMinutes(1)).attempts(2));
    test.errand()
        .worker()
        .handle(
            task,
            (none, context) -> {
              note(none, context);
              throw new IOException("down");
            })
        .start();

    test.runAtMost(Schedule.every("poll", ofHours(1), task.call()), 2);

    assertThat(starts).extracting(Duration::toMinutes).containsExactly(60L, 61L, 120L, 121L);
  }

  @Test
  void runsThatWaitForALimitCountToo() {
    Task<Void, Void> task = POLL.withLimit(Concurrency.max(1));
    test.errand()
        .worker()
        .handle(
            task,
            (none, context) -> {
              test.sleep(ofDays(1));
              return note(none, context);
            })
        .start();

    test.runAtMost(Schedule.every("poll", ofHours(1), task.call()).allowingOverlap(), 3);
    test.advance(ofDays(30));

    assertThat(starts).hasSize(3);
  }

  @Test
  void scheduleThatNoWorkerCanRunFailsTheTest() {
    Schedule schedule = Schedule.perpetual("poll", ofHours(1), POLL.call().queue("unserved"));
    assertThatIllegalStateException().isThrownBy(() -> test.runAtMost(schedule, 1));
    test.errand().worker().handle(POLL, this::note).start();

    assertThatThrownBy(() -> test.runAtMost(schedule, 1))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("has not finished");
  }

  private Void note(Void none, TaskContext context) {
    starts.add(Duration.between(start, test.now()));
    return none;
  }
}
