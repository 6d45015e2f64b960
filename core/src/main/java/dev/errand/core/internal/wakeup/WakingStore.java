package dev.errand.core.internal.wakeup;

import dev.errand.Subscription;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.QueueStore;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.TransactionStore;
import dev.errand.spi.Transport;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.spi.WorkerStore;
import java.util.List;
import java.util.Optional;

/**
 * A store, with a transport that wakes its workers. The store decides everything: a wake-up only
 * names a queue, and the worker then claims from the store. The store's own hints and the heartbeat
 * are the fallback, so a lost or repeated wake-up costs only time.
 */
public final class WakingStore implements TaskStore, WorkerStore {
  private final TaskStore store;
  private final WakeUps wakeUps;

  private WakingStore(TaskStore store, WakeUps wakeUps) {
    this.store = store;
    this.wakeUps = wakeUps;
  }

  /** Connects to the broker and to the store. */
  public static TaskStore open(Broker broker, Backend state, StoreSettings settings) {
    Transport transport = broker.open(BrokerNames.encode(settings.namespace()));
    try {
      return new WakingStore(state.open(settings), new WakeUps(transport));
    } catch (RuntimeException | Error e) {
      transport.close();
      throw e;
    }
  }

  @Override
  public RunStore runs() {
    return new WakingRunStore(store.runs(), wakeUps);
  }

  @Override
  public StepStore steps() {
    return new WakingStepStore(store.steps(), wakeUps);
  }

  @Override
  public DeadLetterStore deadLetters() {
    return new WakingDeadLetterStore(store.deadLetters(), wakeUps);
  }

  @Override
  public QueueStore queues() {
    return new WakingQueueStore(store.queues(), wakeUps);
  }

  @Override
  public DocumentStore documents() {
    return new WakingDocumentStore(store.documents(), wakeUps);
  }

  @Override
  public WorkerStore workers() {
    return this;
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    wakeUps.addServed(spec.queues());
    return store.workers().session(spec);
  }

  @Override
  public List<byte[]> live() {
    return store.workers().live();
  }

  @Override
  public EndingStore endings() {
    return store.endings();
  }

  @Override
  public Optional<TransactionStore> transactions() {
    return store.transactions();
  }

  @Override
  public InspectionStore inspection() {
    return store.inspection();
  }

  @Override
  public long now() {
    return store.now();
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    Subscription hints = store.subscribe(topic, listener);
    if (topic != Topic.WORK) {
      return hints;
    }
    Subscription woken = wakeUps.listen(listener);
    return () -> {
      woken.close();
      hints.close();
    };
  }

  @Override
  public void close() {
    try (store) {
      wakeUps.close();
    }
  }
}
