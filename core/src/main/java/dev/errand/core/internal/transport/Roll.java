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
 * Who works in a namespace that has no store. Workers broadcast their heartbeats, and a client that
 * begins to listen calls the roll, so that it need not wait for the next ones.
 */
final class Roll implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Roll.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration ANSWER_TIME = Duration.ofMillis(300);
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Broadcasts calls;
  private final Broadcasts answers;
  private final Map<String, Heard> heard = new ConcurrentHashMap<>();
  private final Map<String, Entry> own = new ConcurrentHashMap<>();
  private final CountDownLatch called = new CountDownLatch(1);
  private volatile long calledAt;
  private boolean asking;
  private boolean answering;

  Roll(Transport transport) {
    this.calls = new Broadcasts(transport, "roll-call");
    this.answers = new Broadcasts(transport, "workers");
  }

  /** A place for one of this client's workers. */
  synchronized Entry enter(WorkerSpec spec) {
    if (!answering) {
      answering = true;
      Runnable answer = () -> own.values().forEach(Entry::repeat);
      calls.listen(call -> answer.run(), answer);
    }
    return new Entry(spec);
  }

  /** The workers whose last heartbeat is within their lease. */
  List<Beat> live() {
    ask();
    forgetExpired();
    return heard.values().stream().map(Heard::beat).filter(Beat::isPresent).toList();
  }

  @Override
  public void close() {
    calls.close();
    answers.close();
  }

  private void ask() {
    synchronized (this) {
      if (!asking) {
        asking = true;
        answers.listen(
            this::hear,
            () -> {
              calledAt = System.nanoTime();
              calls.send("");
              called.countDown();
            });
      }
    }
    if (!Uninterruptibles.awaitUninterruptibly(called, PATIENCE)) {
      throw new BackendException("The workers cannot be listed, as the broker does not answer.");
    }
    Uninterruptibles.sleepUninterruptibly(ANSWER_TIME.minusNanos(System.nanoTime() - calledAt));
  }

  private void hear(String notice) {
    try {
      note(JSON.readValue(notice, Beat.class));
    } catch (JsonProcessingException e) {
      LOG.debug("A worker's heartbeat cannot be read: {}", e.getMessage());
    }
  }

  /** A worker that has left stays down as gone, so that no late heartbeat brings it back. */
  private void note(Beat beat) {
    Heard fresh = new Heard(beat, System.nanoTime() + MILLISECONDS.toNanos(beat.lease));
    heard.merge(beat.worker, fresh, (old, next) -> old.beat.isPresent() ? next : old);
    forgetExpired();
  }

  private void forgetExpired() {
    long now = System.nanoTime();
    heard.values().removeIf(each -> now - each.until > 0);
  }

  /**
   * A heartbeat, as it is broadcast.
   *
   * @param description empty from a worker that leaves
   */
  record Beat(String worker, long lease, List<String> queues, String description) {
    private boolean isPresent() {
      return !description.isEmpty();
    }
  }

  private record Heard(Beat beat, long until) {}

  /** One of this client's workers. */
  final class Entry {
    private final String id = UUID.randomUUID().toString();
    private final WorkerSpec spec;
    private volatile @Nullable String last;
    private volatile long lastAt;

    private Entry(WorkerSpec spec) {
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
      Beat beat = new Beat(id, spec.lease(), spec.queues(), description);
      note(beat);
      lastAt = System.nanoTime();
      last = JSON.valueToTree(beat).toString();
      repeat();
    }

    private void repeat() {
      String notice = last;
      if (System.nanoTime() - lastAt > MILLISECONDS.toNanos(spec.lease())) {
        // It ended without leaving, or is cut off. A heartbeat would enter it again.
        own.remove(id);
      } else if (notice != null) {
        answers.send(notice);
      }
    }
  }
}
