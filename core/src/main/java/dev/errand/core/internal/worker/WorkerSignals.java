package dev.errand.core.internal.worker;

import dev.errand.Subscription;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.spi.HintListener;
import dev.errand.spi.Topic;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets other threads ask a worker's thread to act: they set a flag or queue an id here, and wake
 * the thread.
 */
final class WorkerSignals implements AutoCloseable {
  private final Engine engine;
  private final Set<String> queues;
  private final Runnable wake;
  private final AtomicBoolean exchangeRequested = new AtomicBoolean();
  private final AtomicBoolean heartbeatRequested = new AtomicBoolean(true);
  private final Queue<String> cancelledRuns = new ConcurrentLinkedQueue<>();
  private final AtomicLong timerAt = new AtomicLong(Long.MAX_VALUE);

  // Only the worker's thread uses these.
  private final Map<Topic, Subscription> subscriptions = new EnumMap<>(Topic.class);
  private @Nullable Subscription timer;

  WorkerSignals(Engine engine, Set<String> queues, Runnable wake) {
    this.engine = engine;
    this.queues = queues;
    this.wake = wake;
  }

  void wake() {
    wake.run();
  }

  void requestExchange() {
    exchangeRequested.set(true);
    wake.run();
  }

  void requestHeartbeat() {
    heartbeatRequested.set(true);
    requestExchange();
  }

  /**
   * Requests a heartbeat without a wake-up, so that the worker's thread still backs off after a
   * failure.
   */
  void requestHeartbeatWithoutWaking() {
    heartbeatRequested.set(true);
  }

  /**
   * Requests an exchange at a time by {@link Timers#ticks}. Does nothing if an exchange is already
   * requested for that time or an earlier one.
   */
  void requestExchangeAt(long ticks) {
    if (ticks < timerAt.get()) {
      if (timer != null) {
        timer.close();
      }
      timerAt.set(ticks);
      timer =
          engine.timers.at(
              ticks,
              () -> {
                timerAt.compareAndSet(ticks, Long.MAX_VALUE);
                requestExchange();
              });
    }
  }

  boolean isExchangeRequested() {
    return exchangeRequested.get();
  }

  boolean isHeartbeatRequested() {
    return heartbeatRequested.get();
  }

  /** Clears the request, and says whether there was one. */
  boolean takeExchangeRequest() {
    return exchangeRequested.getAndSet(false);
  }

  void clearHeartbeatRequest() {
    heartbeatRequested.set(false);
  }

  /** The id of a run that was cancelled while it executes, here or elsewhere. */
  @Nullable String takeCancelledRun() {
    return cancelledRuns.poll();
  }

  /** Subscribes to the store's hints, unless that is done. */
  void subscribe() {
    if (!subscriptions.containsKey(Topic.STOP)) {
      subscriptions.computeIfAbsent(Topic.WORK, topic -> listen(topic, this::workHinted));
      subscriptions.put(Topic.STOP, listen(Topic.STOP, this::stopHinted));
    }
  }

  @Override
  public void close() {
    subscriptions.values().forEach(Subscription::close);
    if (timer != null) {
      timer.close();
    }
  }

  private void workHinted(List<String> hinted) {
    if (hinted.stream().anyMatch(queues::contains)) {
      requestExchange();
    }
  }

  private void stopHinted(List<String> ids) {
    cancelledRuns.addAll(ids);
    wake.run();
  }

  private Subscription listen(Topic topic, Consumer<List<String>> action) {
    return engine.store.subscribe(
        topic,
        new HintListener() {
          @Override
          public void hinted(List<String> subjects) {
            action.accept(subjects);
          }

          @Override
          public void missed() {
            requestHeartbeat();
          }
        });
  }
}
