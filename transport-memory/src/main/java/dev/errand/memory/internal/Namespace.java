package dev.errand.memory.internal;

import dev.errand.Subscription;
import dev.errand.rules.Operation;
import dev.errand.spi.HintListener;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/** Runs one operation at a time on a storage, and passes on the hints. */
final class Namespace {
  private final MemoryStorage storage = new MemoryStorage();
  private final ReentrantLock lock = new ReentrantLock();
  private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();
  private final AtomicLong numbers = new AtomicLong();

  <T> T apply(StoreSettings settings, Function<Operation, T> rule) {
    T result;
    Map<Topic, Set<String>> hints;
    lock.lock();
    try {
      Operation operation = new Operation(storage, now(settings), settings);
      result = rule.apply(operation);
      hints = operation.finish();
    } finally {
      lock.unlock();
    }
    for (Subscriber subscriber : subscribers) {
      Set<String> subjects = hints.get(subscriber.topic);
      if (subjects != null) {
        subscriber.listener.hinted(List.copyOf(subjects));
      }
    }
    return result;
  }

  Subscription subscribe(Topic topic, HintListener listener) {
    Subscriber subscriber = new Subscriber(topic, listener);
    subscribers.add(subscriber);
    return () -> subscribers.remove(subscriber);
  }

  /** A number for a session or a token. */
  long nextNumber() {
    return numbers.incrementAndGet();
  }

  static long now(StoreSettings settings) {
    return settings.clock().orElse(InstantSource.system()).millis();
  }

  private static final class Subscriber {
    final Topic topic;
    final HintListener listener;

    Subscriber(Topic topic, HintListener listener) {
      this.topic = topic;
      this.listener = listener;
    }
  }
}
