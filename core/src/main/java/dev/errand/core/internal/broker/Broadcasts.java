package dev.errand.core.internal.broker;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.errand.Subscription;
import dev.errand.spi.Transport;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends and receives the broadcasts of one topic, on a thread of its own, so that no caller waits
 * for the broker or fails when it is down. Equal notices that wait together are sent once.
 */
public final class Broadcasts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Broadcasts.class);
  private static final int MAX_WAITING = 1000;
  private static final long RETRY_MILLIS = 500;
  private static final long CLOSE_TIMEOUT_MILLIS = 1000;

  /**
   * The pause between sends, in which equal notices merge. The first notice after a quiet time goes
   * at once.
   */
  private static final long PAUSE_MILLIS = 5;

  private final Transport transport;
  private final String topic;
  private final ScheduledThreadPoolExecutor thread;
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private final Set<String> waiting = new LinkedHashSet<>();
  private final AtomicBoolean listening = new AtomicBoolean();
  private boolean sending;

  // Only the thread uses these.
  private @Nullable Subscription subscription;
  private boolean failing;

  public Broadcasts(Transport transport, String topic) {
    this.transport = transport;
    this.topic = topic;
    this.thread =
        new ScheduledThreadPoolExecutor(
            1,
            action -> {
              Thread daemon = new Thread(action, "errand-broadcasts");
              daemon.setDaemon(true);
              return daemon;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  public synchronized void send(String notice) {
    if (waiting.size() < MAX_WAITING && waiting.add(notice) && !sending) {
      sending = true;
      thread.execute(this::sendWaiting);
    }
  }

  /**
   * Adds a listener.
   *
   * @param onMissed runs each time listening begins, since earlier notices were not received
   */
  public Subscription listen(Consumer<String> onNotice, Runnable onMissed) {
    Listener listener = new Listener(onNotice, onMissed);
    listeners.add(listener);
    if (listening.compareAndSet(false, true)) {
      thread.execute(this::subscribe);
    }
    return () -> listeners.remove(listener);
  }

  /** Gives the waiting notices a moment to go out, since a client may submit and close at once. */
  @Override
  public void close() {
    thread.execute(this::sendWaiting);
    thread.shutdown();
    try {
      if (!thread.awaitTermination(CLOSE_TIMEOUT_MILLIS, MILLISECONDS)) {
        thread.shutdownNow();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void sendWaiting() {
    List<String> notices;
    synchronized (this) {
      notices = List.copyOf(waiting);
      waiting.clear();
      sending = !notices.isEmpty();
    }
    if (!notices.isEmpty()) {
      boolean sent =
          attempt(
              () ->
                  notices.forEach(
                      each -> transport.broadcast(topic, each.getBytes(StandardCharsets.UTF_8))));
      later(this::sendWaiting, sent ? PAUSE_MILLIS : RETRY_MILLIS);
    }
  }

  private void subscribe() {
    if (subscription != null) {
      subscription.close();
      subscription = null;
    }
    if (attempt(() -> subscription = transport.listen(topic, new TopicReceiver()))) {
      listeners.forEach(listener -> listener.onMissed.run());
    } else {
      later(this::subscribe, RETRY_MILLIS);
    }
  }

  private boolean attempt(Runnable request) {
    try {
      request.run();
      failing = false;
    } catch (RuntimeException | Error e) {
      if (!failing && !thread.isShutdown()) {
        LOG.warn("Broadcasts wait for the broker, so work may start late: {}", e.getMessage());
      }
      failing = true;
    }
    return !failing;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both actions catch their failures.
  private void later(Runnable action, long millis) {
    thread.schedule(action, millis, MILLISECONDS);
  }

  private record Listener(Consumer<String> onNotice, Runnable onMissed) {}

  private final class TopicReceiver implements Transport.Receiver<byte[]> {
    private final AtomicBoolean lost = new AtomicBoolean();

    @Override
    public void received(byte[] body) {
      String notice = new String(body, StandardCharsets.UTF_8);
      listeners.forEach(listener -> listener.onNotice.accept(notice));
    }

    @Override
    public void lost() {
      if (lost.compareAndSet(false, true)) {
        later(Broadcasts.this::subscribe, PAUSE_MILLIS);
      }
    }
  }
}
