package dev.errand.core.internal.observe;

import dev.errand.Failure;
import dev.errand.RunEvent;
import dev.errand.RunEvent.Kind;
import dev.errand.RunListener;
import dev.errand.core.internal.platform.Threads;
import dev.errand.internal.Text;
import dev.errand.spi.NewRun;
import dev.errand.spi.Notice;
import dev.errand.spi.Receipt;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts run events in the metrics, and delivers them to the listeners on a dedicated thread. */
public final class Events implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Events.class);
  private static final int MAX_BACKLOG = 100_000;
  private static final long FLUSH_SECONDS = 5;

  private final List<RunListener> listeners;
  private final Metrics metrics;
  private final AtomicLong dropped = new AtomicLong();
  private final ThreadPoolExecutor executor;
  private volatile @Nullable Thread thread;

  public Events(List<RunListener> listeners, Metrics metrics) {
    this.listeners = listeners;
    this.metrics = metrics;
    this.executor =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_BACKLOG),
            Threads.daemons("errand-listener"),
            (event, pool) -> drop(pool));
  }

  /** Whether a listener or a metrics reader would see an event. */
  public boolean hasConsumers() {
    return !listeners.isEmpty() || metrics.isOn();
  }

  public void submitted(NewRun run, Receipt receipt) {
    Kind kind =
        switch (receipt.disposition()) {
          case ACCEPTED -> Kind.ACCEPTED;
          case DUPLICATE -> Kind.DUPLICATE;
          case REPLACED -> Kind.REPLACED;
          case DROPPED -> Kind.DROPPED;
          case STRUCK -> Kind.STRUCK;
        };
    emit(kind, receipt.id(), run.task(), run.queue(), 0, "", null);
  }

  public void noticed(Notice notice) {
    Kind kind =
        switch (notice.state()) {
          case SUCCEEDED -> Kind.SUCCEEDED;
          case FAILED -> Kind.FAILED;
          case CANCELLED -> Kind.CANCELLED;
          default -> Kind.WORKER_LOST;
        };
    if (kind == Kind.FAILED) {
      LOG.warn(
          "Run {} of {} is a dead letter ({}).",
          notice.id(),
          Text.quote(notice.task()),
          notice.reason());
    }
    emit(kind, notice.id(), notice.task(), notice.queue(), 0, notice.reason(), null);
  }

  public void emit(
      Kind kind,
      String id,
      String task,
      String queue,
      int attempt,
      String reason,
      @Nullable Failure failure) {
    metrics.count(kind, task, queue);
    if (!listeners.isEmpty()) {
      Optional<String> named = reason.isEmpty() ? Optional.empty() : Optional.of(reason);
      RunEvent event =
          new Event(kind, id, task, queue, attempt, named, Optional.ofNullable(failure));
      executor.execute(() -> deliver(event));
    }
  }

  /** Waits a bounded time until the listeners have had the events so far. */
  public void flush() throws InterruptedException {
    if (!listeners.isEmpty() && !executor.isShutdown() && !Thread.currentThread().equals(thread)) {
      CountDownLatch reached = new CountDownLatch(1);
      executor.execute(reached::countDown);
      if (!reached.await(FLUSH_SECONDS, TimeUnit.SECONDS)) {
        LOG.warn("The listeners are {} events behind.", executor.getQueue().size());
      }
    }
  }

  @Override
  public void close() {
    try {
      flush();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    executor.shutdown();
  }

  private void deliver(RunEvent event) {
    thread = Thread.currentThread();
    for (RunListener listener : listeners) {
      try {
        listener.on(event);
      } catch (RuntimeException | Error e) {
        LOG.warn("A listener threw at {} of run {}.", event.kind(), event.runId(), e);
      }
    }
  }

  private void drop(ThreadPoolExecutor pool) {
    if (!pool.isShutdown() && dropped.getAndIncrement() % MAX_BACKLOG == 0) {
      LOG.warn("The listeners are too slow. {} events have been dropped so far.", dropped.get());
    }
  }

  private record Event(
      Kind kind,
      String runId,
      String task,
      String queue,
      int attempt,
      Optional<String> reason,
      Optional<Failure> failure)
      implements RunEvent {}
}
