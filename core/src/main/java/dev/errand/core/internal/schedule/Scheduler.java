package dev.errand.core.internal.schedule;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.Subscription;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Threads;
import dev.errand.spi.HintListener;
import dev.errand.spi.Topic;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A worker's thread for schedules. It sleeps until a hint or its one timer gives it a reason to
 * look at the {@link ScheduleTracker}. Retries and the safety check go by real time, as heartbeats
 * do, so a virtual clock has a timer only for the next occurrence.
 */
public final class Scheduler {
  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);
  private static final String PREFIX = StoredSchedule.COLLECTION + "/";
  private static final long SAFETY_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long RETRY_MILLIS = 250;

  private final Engine engine;
  private final ScheduleTracker agenda;
  private final Thread thread = Threads.daemons("errand-scheduler").newThread(this::run);

  // Only the thread uses these.
  private final Map<String, ScheduleDefinition> unregistered;
  private final Map<Topic, Subscription> subscriptions = new EnumMap<>(Topic.class);
  private @Nullable Subscription timer;
  private long safetyAt = System.nanoTime();

  // The monitor guards these.
  private final Set<String> hinted = new HashSet<>();
  private boolean rung;
  private long asked = 1;
  private long answered;
  private Map<String, String> versions = Map.of();
  private boolean failing;
  private boolean draining;
  private boolean closing;
  private boolean ended;

  public Scheduler(Engine engine, Map<String, ScheduleDefinition> declared) {
    this.engine = engine;
    this.unregistered = new HashMap<>(declared);
    this.agenda = new ScheduleTracker(engine, () -> listen(Topic.ENDED, this::waiterFor));
  }

  /** Returns once the declared schedules are stored, or the backend has been found away. */
  public synchronized void start(long deadline) {
    boolean inTime = !unregistered.isEmpty();
    thread.start();
    try {
      while (answered == 0 && !failing && !ended && inTime) {
        inTime = waitUntil(deadline);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Differs after any schedule has changed, as of the last full look. */
  public synchronized Map<String, String> versions() {
    return versions;
  }

  /** Has every schedule looked at afresh, and waits for that. False if the deadline came first. */
  public synchronized boolean settle(long deadline) throws InterruptedException {
    long ticket = askForFullLook();
    while (answered < ticket && !ended) {
      if (!waitUntil(deadline)) {
        return false;
      }
    }
    return true;
  }

  /** While draining, one more look submits what is due, and then nothing is submitted. */
  public synchronized void setDraining(boolean newDraining) {
    draining = newDraining;
    asked++;
    notifyAll();
  }

  public synchronized boolean isDrained() {
    return ended || (draining && answered == asked);
  }

  /** Lets the thread finish the request that it is making, and end. */
  public synchronized void beginClose() {
    closing = true;
    notifyAll();
  }

  /** Waits a moment for the thread, so that a closed worker submits nothing. */
  public void close() {
    beginClose();
    try {
      thread.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      for (Look look = next(); look != null; look = next()) {
        try {
          take(look);
        } catch (RuntimeException | Error e) {
          failed(e);
        }
      }
    } catch (InterruptedException e) {
      LOG.warn("The thread for schedules was interrupted. This worker submits no more of them.");
    } finally {
      subscriptions.values().forEach(Subscription::close);
      setTimer(ScheduleTimes.NEVER);
      synchronized (this) {
        ended = true;
        notifyAll();
      }
    }
  }

  /** Waits for a reason to look. Null when the worker closes. */
  private synchronized @Nullable Look next() throws InterruptedException {
    while (!closing) {
      if (System.nanoTime() - safetyAt >= 0) {
        safetyAt = System.nanoTime() + SAFETY_NANOS;
        asked += draining ? 0 : 1;
      }
      if (asked > answered || (!draining && (rung || !hinted.isEmpty()))) {
        Look look = new Look(asked, asked > answered, Set.copyOf(hinted));
        hinted.clear();
        rung = false;
        return look;
      }
      waitUntil(safetyAt);
    }
    return null;
  }

  private void take(Look look) {
    listen(Topic.DOCUMENT, Scheduler::scheduleNamedBy);
    register();
    Set<String> changed = look.full ? agenda.visitAll() : agenda.visitSome(look.names);
    Map<String, String> seen = look.full ? agenda.versions() : null;
    if (changed.isEmpty()) {
      setTimer(agenda.nextAt());
    }
    synchronized (this) {
      hinted.addAll(changed);
      if (seen != null) {
        // No document has this version, so a caller of settle learns that there was a change.
        changed.forEach(name -> seen.put(name, "changed in look " + look.ticket));
        versions = seen;
        answered = look.ticket;
      }
      failing = false;
      notifyAll();
    }
  }

  private void register() {
    for (Map.Entry<String, ScheduleDefinition> entry : Map.copyOf(unregistered).entrySet()) {
      try {
        new ScheduleAdmin(engine).put(entry.getKey(), entry.getValue());
      } catch (BackendException e) {
        throw e;
      } catch (ErrandException e) {
        LOG.warn("A schedule of this worker was not put. {}", e.getMessage());
      }
      unregistered.remove(entry.getKey());
    }
  }

  private synchronized void failed(Throwable error) throws InterruptedException {
    if (!failing && !closing && error instanceof BackendException) {
      LOG.warn("Schedules wait for the backend: {}", error.getMessage());
    } else if (!failing && !closing) {
      LOG.error("Schedules failed, and are tried again.", error);
    }
    failing = true;
    askForFullLook();
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS);
    boolean inTime = true;
    while (!closing && inTime) {
      inTime = waitUntil(deadline);
    }
  }

  private synchronized long askForFullLook() {
    notifyAll();
    return draining ? asked : ++asked;
  }

  private synchronized void ring() {
    rung = true;
    notifyAll();
  }

  private synchronized void hint(String schedule) {
    hinted.add(schedule);
    notifyAll();
  }

  /** The old timer goes last, so that whoever drives a virtual clock never finds none. */
  private void setTimer(long time) {
    Subscription old = timer;
    timer =
        time == ScheduleTimes.NEVER
            ? null
            : engine.timers.at(engine.timers.ticksAt(time, engine.store.now()), this::ring);
    if (old != null) {
      old.close();
    }
  }

  private void listen(Topic topic, Function<String, @Nullable String> scheduleOf) {
    if (subscriptions.containsKey(topic)) {
      return;
    }
    HintListener listener =
        new HintListener() {
          @Override
          public void hinted(List<String> subjects) {
            for (String subject : subjects) {
              String schedule = scheduleOf.apply(subject);
              if (schedule != null) {
                hint(schedule);
              }
            }
          }

          @Override
          public void missed() {
            askForFullLook();
          }
        };
    subscriptions.put(topic, engine.store.subscribe(topic, listener));
  }

  private @Nullable String waiterFor(String run) {
    return agenda.waiterFor(run);
  }

  private static @Nullable String scheduleNamedBy(String document) {
    return document.startsWith(PREFIX) ? document.substring(PREFIX.length()) : null;
  }

  /** Waits on the monitor once. False if the deadline has passed. */
  private boolean waitUntil(long deadline) throws InterruptedException {
    long nanos = deadline - System.nanoTime();
    TimeUnit.NANOSECONDS.timedWait(this, nanos);
    return nanos > 0;
  }

  /** One turn of the thread: at every schedule, or at those named and those that are due. */
  private record Look(long ticket, boolean full, Set<String> names) {}
}
