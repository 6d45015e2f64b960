package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.TaskContext;
import dev.errand.TaskHandler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;

/** A handler that blocks each attempt until the test releases its payload. */
final class BlockingHandler implements TaskHandler<String, String> {
  private final Map<String, CountDownLatch> latches = new HashMap<>();
  private final List<String> started = new CopyOnWriteArrayList<>();
  private final List<String> interrupted = new CopyOnWriteArrayList<>();
  private final AtomicInteger executing = new AtomicInteger();
  private final AtomicInteger peak = new AtomicInteger();
  private final boolean stubborn;
  private boolean open;

  /** A stubborn handler records an interrupt, and stays blocked. */
  BlockingHandler(boolean stubborn) {
    this.stubborn = stubborn;
  }

  @Override
  public String handle(String payload, TaskContext context) throws InterruptedException {
    peak.accumulateAndGet(executing.incrementAndGet(), Math::max);
    started.add(payload);
    try {
      while (true) {
        try {
          latch(payload).await();
          return payload;
        } catch (InterruptedException e) {
          interrupted.add(payload);
          if (!stubborn) {
            throw e;
          }
        }
      }
    } finally {
      executing.decrementAndGet();
    }
  }

  /** The payloads of the attempts so far, in the order that they started. */
  List<String> started() {
    return List.copyOf(started);
  }

  List<String> interrupted() {
    return List.copyOf(interrupted);
  }

  /** The most attempts that executed at once. */
  int peak() {
    return peak.get();
  }

  /** Waits until these attempts have started, and no others. */
  void awaitStarted(String... payloads) {
    eventually(() -> assertThat(started()).containsExactlyInAnyOrder(payloads));
  }

  void awaitStarted(int count) {
    eventually(() -> assertThat(started()).hasSize(count));
  }

  void awaitInterrupted(String payload) {
    eventually(() -> assertThat(interrupted()).contains(payload));
  }

  void release(String payload) {
    latch(payload).countDown();
  }

  /** Releases every attempt, later ones included. */
  synchronized void releaseAll() {
    open = true;
    latches.values().forEach(CountDownLatch::countDown);
  }

  private synchronized CountDownLatch latch(String payload) {
    return latches.computeIfAbsent(payload, unused -> new CountDownLatch(open ? 0 : 1));
  }
}
