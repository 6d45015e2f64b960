package dev.errand.core.internal.admin;

import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.Queues;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.run.StatusList;
import dev.errand.internal.Checks;
import dev.errand.spi.QueueStore;
import dev.errand.spi.QueueStore.Setting;
import java.time.Duration;
import java.util.List;

/** Counts and controls queues. */
final class QueueAdmin implements Queues {
  private static final int BATCH = 500;

  private final Engine engine;

  QueueAdmin(Engine engine) {
    this.engine = engine;
  }

  @Override
  public List<QueueInfo> list() {
    return store().names().stream().sorted().map(store()::info).toList();
  }

  @Override
  public QueueInfo get(String queue) {
    return store().info(name(queue));
  }

  @Override
  public void pause(String queue) {
    store().set(name(queue), Setting.PAUSED, 1);
  }

  @Override
  public void resume(String queue) {
    store().set(name(queue), Setting.PAUSED, 0);
  }

  @Override
  public void setMaxLength(String queue, int length) {
    store().set(name(queue), Setting.MAX_LENGTH, Checks.atLeastOne("maximum length", length));
  }

  @Override
  public void removeMaxLength(String queue) {
    store().set(name(queue), Setting.MAX_LENGTH, 0);
  }

  @Override
  public void setTimeToLive(String queue, Duration period) {
    store()
        .set(
            name(queue),
            Setting.TIME_TO_LIVE,
            Timers.millis(Checks.positive("time to live", period)));
  }

  @Override
  public void removeTimeToLive(String queue) {
    store().set(name(queue), Setting.TIME_TO_LIVE, 0);
  }

  @Override
  public long clear(String queue) {
    // Clearing stops at the initial length, so a busy producer cannot keep it going for ever.
    long length = get(queue).length();
    long cleared = 0;
    long before = -1;
    while (cleared > before) {
      before = cleared;
      // Runs move through these states in this order, so none is missed.
      for (RunState state : List.of(RunState.SCHEDULED, RunState.WAITING, RunState.QUEUED)) {
        cleared += clear(queue, state, length - cleared);
      }
    }
    return cleared;
  }

  @Override
  public List<RunStatus> runs(String queue, RunState state, int size) {
    if (state.isEnded()) {
      throw new IllegalArgumentException("A queue holds no " + state + " runs: that is an ending.");
    }
    List<String> ids = store().runs(name(queue), state, Checks.between("size", size, 1, 1000));
    return StatusList.read(engine, ids, run -> run.state() == state);
  }

  private long clear(String queue, RunState state, long max) {
    long cleared = 0;
    while (cleared < max) {
      List<String> ids = store().runs(queue, state, (int) Math.min(BATCH, max - cleared));
      int discarded = ids.isEmpty() ? 0 : store().discard(ids);
      if (discarded == 0) {
        break;
      }
      engine.announce(RunEvent.Kind.CANCELLED, ids);
      cleared += discarded;
    }
    return cleared;
  }

  private static String name(String queue) {
    return Checks.name("queue name", queue);
  }

  /** Not cached in a field, since asking for it makes a lazy client connect. */
  private QueueStore store() {
    return engine.store.queues();
  }
}
