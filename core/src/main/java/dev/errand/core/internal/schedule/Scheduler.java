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
 * A worker's thread for schedules. It sleeps until a hint or its one timer wakes it, and then makes
 * a pass over the {@link ScheduleTracker}. Retries and the periodic full pass use real time, as
 * heartbeats do, so a virtual clock has a timer only for the next occurrence.
 */
public final class Scheduler {
  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);
  private static final String PREFIX = StoredSchedule.COLLECTION + "/";
  private static final long FULL_PASS_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long RETRY_MILLIS = 250;

  private final Engine engine;
  private final ScheduleTracker tracker;
  private final Thread thread = Threads.daemons("errand-scheduler").newThread(this::run);

  // Only the thread uses these.
  private final Map<String, ScheduleDefinition> unregistered;
  private final Map<Topic, Subscription> subscriptions = new EnumMap<>(Topic.class);
  private @Nullable Subscription timer;
  private long nextFullPassAt = System.nanoTime();

  // The monitor guards these.
  private final Set<String> hinted = new HashSet<>();
  private boolean timerFired;

  /** Full passes are numbered. One is pending while this exceeds {@link #completedPass}. */
  private long requestedPass = 1;

  private long completedPass;
  private Map<String, String> versions = Map.of();
  private boolean failing;
  private boolean draining;
  private boolean closing;
  private boolean ended;

  public Scheduler(Engine engine, Map<String, ScheduleDefinition> declared) {
    this.engine = engine;
    this.unregistered = new HashMap<>(declared);
    this.tracker = new ScheduleTracker(engine, () -> listen(Topic.ENDED, this::waiterFor));
  }

  /**
   * Starts the thread, and returns once the declared schedules are stored, the backend has proved
   * unreachable, or the deadline has passed.
   */
  public synchronized void start(long deadline) {
    boolean inTime = !unregistered.isEmpty();
    thread.start();
    try {
      while (completedPass == 0 && !failing && !ended && inTime) {
        inTime = waitUntil(deadline);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns the version of each schedule, as of the last full pass. */
  public synchronized Map<String, String> versions() {
    return versions;
  }

  /** Requests a full pass and waits for it. Returns false if the deadline came first. */
  public synchronized boolean awaitFullPass(long deadline) throws InterruptedException {
    long number = requestFullPass();
    while (completedPass < number && !ended) {
      if (!waitUntil(deadline)) {
        return false;
      }
    }
    return true;
  }

  /** When draining starts, one more pass submits what is due, and then nothing is submitted. */
  public synchronized void setDraining(boolean newDraining) {
    draining = newDraining;
    requestedPass++;
    notifyAll();
  }

  public synchronized boolean isDrained() {
    return ended || (draining && completedPass == requestedPass);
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
      for (Pass pass = next(); pass != null; pass = next()) {
        try {
          execute(pass);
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

  /** Waits until a pass is needed. Returns null when the worker closes. */
  private synchronized @Nullable Pass next() throws InterruptedException {
    while (!closing) {
      if (System.nanoTime() - nextFullPassAt >= 0) {
        nextFullPassAt = System.nanoTime() + FULL_PASS_INTERVAL_NANOS;
        requestedPass += draining ? 0 : 1;
      }
      if (requestedPass > completedPass || (!draining && (timerFired || !hinted.isEmpty()))) {
        Pass pass = new Pass(requestedPass, requestedPass > completedPass, Set.copyOf(hinted));
        hinted.clear();
        timerFired = false;
        return pass;
      }
      waitUntil(nextFullPassAt);
    }
    return null;
  }

  private void execute(Pass pass) {
    listen(Topic.DOCUMENT, Scheduler::scheduleNamedBy);
    register();
    Set<String> changed = pass.full ? tracker.visitAll() : tracker.visitSome(pass.names);
    Map<String, String> seen = pass.full ? tracker.versions() : null;
    if (changed.isEmpty()) {
      setTimer(tracker.nextAt());
    }
    synchronized (this) {
      hinted.addAll(changed);
      if (seen != null) {
        // No document has this version, so a caller of awaitFullPass learns that there was a
        // change.
        changed.forEach(name -> seen.put(name, "changed in pass " + pass.number));
        versions = seen;
        completedPass = pass.number;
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
    requestFullPass();
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(RETRY_MILLIS);
    boolean inTime = true;
    while (!closing && inTime) {
      inTime = waitUntil(deadline);
    }
  }

  private synchronized long requestFullPass() {
    notifyAll();
    return draining ? requestedPass : ++requestedPass;
  }

  private synchronized void onTimer() {
    timerFired = true;
    notifyAll();
  }

  private synchronized void hint(String schedule) {
    hinted.add(schedule);
    notifyAll();
  }

  /**
   * Replaces the timer. The old one is closed last, so a test that drives a virtual clock always
   * finds one.
   */
  private void setTimer(long time) {
    Subscription old = timer;
    timer =
        time == ScheduleTimes.NEVER
            ? null
            : engine.timers.at(engine.timers.ticksAt(time, engine.store.now()), this::onTimer);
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
            requestFullPass();
          }
        };
    subscriptions.put(topic, engine.store.subscribe(topic, listener));
  }

  private @Nullable String waiterFor(String run) {
    return tracker.waiterFor(run);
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

  /** One pass of the thread: over every schedule, or over those named and those that are due. */
  private record Pass(long number, boolean full, Set<String> names) {}
}
