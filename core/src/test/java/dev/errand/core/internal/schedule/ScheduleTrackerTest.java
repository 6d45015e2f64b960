package dev.errand.core.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.core.internal.Providers;
import dev.errand.core.internal.data.Features;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.observe.Extensions;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Many schedules that fall due together, on a backend where every request takes time. */
class ScheduleTrackerTest {
  private static final Task<Integer, Void> DIGEST = Task.of("digest", Integer.class);
  private static final long START = Instant.parse("2027-01-01T00:00:00Z").toEpochMilli();
  private static final long HOUR = 3_600_000;
  private static final int SCHEDULES = 3000;

  private final AtomicLong now = new AtomicLong(START);
  private final AtomicLong requestMillis = new AtomicLong();

  /** The memory store reads its clock once for each request. */
  private final TaskStore store =
      Providers.backend("memory://")
          .open(
              new StoreSettings(
                  UUID.randomUUID().toString(),
                  HOUR,
                  0,
                  Optional.<InstantSource>of(
                      () -> Instant.ofEpochMilli(now.addAndGet(requestMillis.get())))));

  private final Engine engine =
      new Engine(
          store,
          new Features(feature -> true, false),
          null,
          new Json(null, List.of()),
          new Extensions(List.of(), List.of(), List.of()),
          null,
          null);
  private final ScheduleTracker agenda = new ScheduleTracker(engine, () -> {});

  @BeforeEach
  void putSchedules() {
    for (int i = 0; i < SCHEDULES; i++) {
      new ScheduleAdmin(engine)
          .put(
              Schedule.cron("tenant" + i, "0 * * * *", ZoneOffset.UTC, DIGEST.call(i))
                  .withoutCatchUp());
    }
    agenda.visitAll();
  }

  @AfterEach
  void close() {
    engine.close();
  }

  @Test
  void allRunInAFewRequestsHoweverLongThoseTake() {
    now.set(START + HOUR);
    requestMillis.set(1000);

    agenda.visitSome(Set.of());

    long requests = (now.get() - START - HOUR) / 1000;
    assertThat(store.queues().info(Task.DEFAULT_QUEUE).queued()).isEqualTo(SCHEDULES);
    assertThat(requests).isBetween(15L, 40L);
  }

  @Test
  void noneRunsIfTheWorkerWasAwayAtTheirTime() {
    now.set(START + HOUR + 11_000);

    assertThat(agenda.visitSome(Set.of())).hasSize(SCHEDULES);

    assertThat(store.queues().info(Task.DEFAULT_QUEUE).length()).isZero();
  }
}
