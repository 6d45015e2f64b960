package dev.errand.memory.internal;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.rules.Operation;
import dev.errand.rules.RulesStore;
import dev.errand.spi.Exchange;
import dev.errand.spi.HintListener;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** One client's view of a namespace in memory. Each call is one operation of the rules. */
final class MemoryStore extends RulesStore {
  private final Namespace namespace;
  private final StoreSettings settings;
  private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  MemoryStore(Namespace namespace, StoreSettings settings) {
    this.namespace = namespace;
    this.settings = settings;
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    return new Session(spec);
  }

  @Override
  public long now() {
    return Namespace.now(settings);
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    Subscription subscription = namespace.subscribe(topic, listener);
    subscriptions.add(subscription);
    return () -> {
      subscriptions.remove(subscription);
      subscription.close();
    };
  }

  @Override
  public void close() {
    closed = true;
    subscriptions.forEach(Subscription::close);
  }

  @Override
  protected <T> T apply(Function<Operation, T> rule) {
    if (closed) {
      throw new BackendException("The store is closed.");
    }
    return namespace.apply(settings, rule);
  }

  private final class Session implements WorkerSession {
    private final long number = namespace.nextNumber();
    private final WorkerSpec spec;

    Session(WorkerSpec spec) {
      this.spec = spec;
    }

    @Override
    public Holdings heartbeat(byte[] description) {
      return apply(operation -> operation.session(number, spec).heartbeat(description));
    }

    @Override
    public Exchange.Reply exchange(Exchange request) {
      return apply(
          operation -> operation.session(number, spec).exchange(request, namespace.nextNumber()));
    }

    @Override
    public boolean isDrained() {
      return apply(operation -> operation.session(number, spec).isDrained());
    }

    @Override
    public void leave() {
      apply(
          operation -> {
            operation.session(number, spec).leave();
            return operation;
          });
    }
  }
}
