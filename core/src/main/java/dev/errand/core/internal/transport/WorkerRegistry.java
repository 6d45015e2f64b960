package dev.errand.core.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.errand.BackendException;
import dev.errand.core.internal.broker.Broadcasts;
import dev.errand.spi.Transport;
import dev.errand.spi.WorkerSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The live workers of a namespace that has no store. Workers broadcast their heartbeats. A client
 * that begins to listen asks all workers to repeat theirs, so that it need not wait for the next
 * ones.
 */
final class WorkerRegistry implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerRegistry.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration REPLY_WINDOW = Duration.ofMillis(300);
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  private final Broadcasts requests;
  private final Broadcasts heartbeats;
  private final Map<String, KnownWorker> workers = new ConcurrentHashMap<>();
  private final Map<String, Registration> own = new ConcurrentHashMap<>();
  private final CountDownLatch requested = new CountDownLatch(1);
  private volatile long requestedAt;
  private boolean asking;
  private boolean answering;

  WorkerRegistry(Transport transport) {
    this.requests = new Broadcasts(transport, "roll-call");
    this.heartbeats = new Broadcasts(transport, "workers");
  }

  /** Registers one of this client's workers. Others learn of it at its first heartbeat. */
  synchronized Registration register(WorkerSpec spec) {
    if (!answering) {
      answering = true;
      Runnable answer = () -> own.values().forEach(Registration::repeat);
      requests.listen(request -> answer.run(), answer);
    }
    return new Registration(spec);
  }

  /** The workers whose last heartbeat is within their lease. */
  List<Heartbeat> live() {
    requestHeartbeats();
    forgetExpired();
    return workers.values().stream()
        .map(KnownWorker::heartbeat)
        .filter(Heartbeat::isPresent)
        .toList();
  }

  @Override
  public void close() {
    requests.close();
    heartbeats.close();
  }

  private void requestHeartbeats() {
    synchronized (this) {
      if (!asking) {
        asking = true;
        heartbeats.listen(
            this::receive,
            () -> {
              requestedAt = System.nanoTime();
              requests.send("");
              requested.countDown();
            });
      }
    }
    if (!Uninterruptibles.awaitUninterruptibly(requested, TIMEOUT)) {
      throw new BackendException("The workers cannot be listed, as the broker does not answer.");
    }
    Uninterruptibles.sleepUninterruptibly(REPLY_WINDOW.minusNanos(System.nanoTime() - requestedAt));
  }

  private void receive(String notice) {
    try {
      remember(JSON.readValue(notice, Heartbeat.class));
    } catch (JsonProcessingException e) {
      LOG.debug("A worker's heartbeat cannot be read: {}", e.getMessage());
    }
  }

  /**
   * A worker that has left stays recorded as gone, so that a late heartbeat cannot bring it back.
   */
  private void remember(Heartbeat heartbeat) {
    KnownWorker fresh =
        new KnownWorker(heartbeat, System.nanoTime() + MILLISECONDS.toNanos(heartbeat.lease));
    workers.merge(heartbeat.worker, fresh, (old, next) -> old.heartbeat.isPresent() ? next : old);
    forgetExpired();
  }

  private void forgetExpired() {
    long now = System.nanoTime();
    workers.values().removeIf(each -> now - each.until > 0);
  }

  /**
   * A heartbeat, as it is broadcast. The names of the components are a wire format.
   *
   * @param description empty from a worker that leaves
   */
  record Heartbeat(String worker, long lease, List<String> queues, String description) {
    private boolean isPresent() {
      return !description.isEmpty();
    }
  }

  private record KnownWorker(Heartbeat heartbeat, long until) {}

  /** One of this client's workers. */
  final class Registration {
    private final String id = UUID.randomUUID().toString();
    private final WorkerSpec spec;
    private volatile @Nullable String last;
    private volatile long lastAt;

    private Registration(WorkerSpec spec) {
      this.spec = spec;
    }

    void announce(byte[] description) {
      own.put(id, this);
      publish(new String(description, UTF_8));
    }

    void leave() {
      own.remove(id);
      publish("");
    }

    private void publish(String description) {
      Heartbeat heartbeat = new Heartbeat(id, spec.lease(), spec.queues(), description);
      remember(heartbeat);
      lastAt = System.nanoTime();
      last = JSON.valueToTree(heartbeat).toString();
      repeat();
    }

    private void repeat() {
      String notice = last;
      if (System.nanoTime() - lastAt > MILLISECONDS.toNanos(spec.lease())) {
        // The worker ended without leaving, or has lost its connection. Its next heartbeat would
        // register it again.
        own.remove(id);
      } else if (notice != null) {
        heartbeats.send(notice);
      }
    }
  }
}
