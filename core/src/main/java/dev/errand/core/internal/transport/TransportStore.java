package dev.errand.core.internal.transport;

import static dev.errand.core.internal.data.Features.needsStore;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.Disposition;
import dev.errand.Priority;
import dev.errand.Subscription;
import dev.errand.core.internal.broker.Broadcasts;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.core.internal.data.RunReader;
import dev.errand.internal.Text;
import dev.errand.spi.Broker;
import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Message;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.spi.WorkerStore;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * As much of a store as a transport alone can be. A run is a message that carries its own state.
 * Each priority of a queue is a broker queue, which is declared at its first use.
 */
public final class TransportStore implements TaskStore, RunStore, WorkerStore {
  private static final String NORMAL_SUFFIX = "_p" + Priority.NORMAL.level();
  private static final int MAX_REMEMBERED = 10_000;

  private final Transport transport;
  private final InstantSource clock;
  private final Broadcasts newQueues;
  private final WorkerRegistry registry;
  private final DeadLetterQueue deadLetters;
  private final List<HintListener> workers = new CopyOnWriteArrayList<>();
  private final Set<String> announced = ConcurrentHashMap.newKeySet();
  private final Set<String> used = ConcurrentHashMap.newKeySet();

  private TransportStore(Transport transport, InstantSource clock) {
    this.transport = transport;
    this.clock = clock;
    this.newQueues = new Broadcasts(transport, "lanes");
    this.registry = new WorkerRegistry(transport);
    this.deadLetters = new DeadLetterQueue(transport, clock, this::send);
  }

  public static TaskStore open(Broker broker, StoreSettings settings) {
    if (settings.deadLetterRetention() > 0) {
      throw needsStore("A retention for dead letters");
    }
    return new TransportStore(
        broker.open(BrokerNames.encode(settings.namespace())),
        settings.clock().orElse(InstantSource.system()));
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    long now = now();
    List<Message> messages = new ArrayList<>(runs.size());
    List<Receipt> receipts = new ArrayList<>(runs.size());
    for (NewRun run : runs) {
      if (run.key() != null) {
        throw needsStore("A key");
      }
      if (run.gates() != null && !run.gates().isEmpty()) {
        throw needsStore("The limit of the task " + Text.quote(run.task()));
      }
      Envelope envelope = Envelope.of(run, now);
      messages.add(envelope.toMessage(envelope.dueAt - now));
      receipts.add(new Receipt(run.id(), Disposition.ACCEPTED));
    }
    send(messages);
    runs.forEach(run -> remember(used, run.queue()));
    return receipts;
  }

  @Override
  public List<StoredRun> read(List<String> ids, Detail detail) {
    return new RunReader(this).stream(ids, RunReader.EVERYTHING).toList();
  }

  /**
   * Only dead letters can be read. A request for no parts finds nothing, which spares it a walk of
   * their queue.
   */
  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return parts.isEmpty()
        ? new Portion<>(List.of(), ids.size())
        : deadLetters.readSome(ids, parts.contains(Part.CALL));
  }

  @Override
  public Optional<String> find(String task, String key) {
    throw needsStore("Finding a run by its key");
  }

  @Override
  public Change cancel(String id) {
    throw needsStore("Cancelling a run");
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    Runnable wake = () -> workers.forEach(worker -> worker.hinted(spec.queues()));
    return new TransportSession(transport, spec, clock, registry.register(spec), wake);
  }

  @Override
  public List<byte[]> live() {
    return registry.live().stream()
        .map(heartbeat -> heartbeat.description().getBytes(UTF_8))
        .toList();
  }

  @Override
  public RunStore runs() {
    return this;
  }

  @Override
  public WorkerStore workers() {
    return this;
  }

  @Override
  public StepStore steps() {
    return UnsupportedStores.STEPS;
  }

  @Override
  public DeadLetterStore deadLetters() {
    return deadLetters;
  }

  @Override
  public QueueStore queues() {
    return new TransportQueueStore(transport, registry, used);
  }

  @Override
  public DocumentStore documents() {
    return UnsupportedStores.DOCUMENTS;
  }

  @Override
  public InspectionStore inspection() {
    return UnsupportedStores.INSPECTION;
  }

  @Override
  public EndingStore endings() {
    throw needsStore("The history");
  }

  @Override
  public long now() {
    return clock.millis();
  }

  /**
   * A new broker queue is reported as missed hints. The worker then sends a heartbeat, in which it
   * looks for new broker queues.
   */
  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    if (topic != Topic.WORK) {
      return () -> {};
    }
    workers.add(listener);
    Subscription subscription = newQueues.listen(name -> listener.missed(), listener::missed);
    return () -> {
      workers.remove(listener);
      subscription.close();
    };
  }

  @Override
  public void close() {
    try (transport;
        registry) {
      newQueues.close();
    }
  }

  private void send(List<Message> messages) {
    transport.send(messages);
    for (Message message : messages) {
      if (!message.queue().endsWith(NORMAL_SUFFIX) && remember(announced, message.queue())) {
        newQueues.send(message.queue());
      }
    }
  }

  /** Adds a name to a bounded set, and returns whether it was absent. */
  private static boolean remember(Set<String> names, String name) {
    return !names.contains(name) && (names.size() >= MAX_REMEMBERED || names.add(name));
  }
}
