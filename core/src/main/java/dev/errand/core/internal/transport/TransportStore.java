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
 * As much of a store as a transport alone can be. A run is a message that carries its own state,
 * and each priority of a queue is a lane: a queue of the transport, made at its first use.
 */
public final class TransportStore implements TaskStore, RunStore, WorkerStore {
  private static final String NORMAL_LANE = "_p" + Priority.NORMAL.level();
  private static final int MOST_REMEMBERED = 10_000;

  private final Transport transport;
  private final InstantSource clock;
  private final Broadcasts newLanes;
  private final Roll roll;
  private final DeadLetterQueue deadLetters;
  private final List<HintListener> workers = new CopyOnWriteArrayList<>();
  private final Set<String> announced = ConcurrentHashMap.newKeySet();
  private final Set<String> used = ConcurrentHashMap.newKeySet();

  private TransportStore(Transport transport, InstantSource clock) {
    this.transport = transport;
    this.clock = clock;
    this.newLanes = new Broadcasts(transport, "lanes");
    this.roll = new Roll(transport);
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
      messages.add(envelope.after(envelope.dueAt - now));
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

  /** Only dead letters can be read. The engine asks for no part only after a replay. */
  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return parts.isEmpty()
        ? new Portion<>(deadLetters.takeReplayed(ids), ids.size())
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
    return new TransportSession(transport, spec, clock, roll.enter(spec), wake);
  }

  @Override
  public List<byte[]> live() {
    return roll.live().stream().map(beat -> beat.description().getBytes(UTF_8)).toList();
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
    return Absent.STEPS;
  }

  @Override
  public DeadLetterStore deadLetters() {
    return deadLetters;
  }

  @Override
  public QueueStore queues() {
    return new Depths(transport, roll, used);
  }

  @Override
  public DocumentStore documents() {
    return Absent.DOCUMENTS;
  }

  @Override
  public InspectionStore inspection() {
    return Absent.INSPECTION;
  }

  @Override
  public EndingStore endings() {
    throw needsStore("The history");
  }

  @Override
  public long now() {
    return clock.millis();
  }

  /** A worker answers a new lane with a heartbeat, in which it looks for lanes. */
  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    if (topic != Topic.WORK) {
      return () -> {};
    }
    workers.add(listener);
    Subscription lanes = newLanes.listen(lane -> listener.missed(), listener::missed);
    return () -> {
      workers.remove(listener);
      lanes.close();
    };
  }

  @Override
  public void close() {
    try (transport;
        roll) {
      newLanes.close();
    }
  }

  private void send(List<Message> messages) {
    transport.send(messages);
    for (Message message : messages) {
      if (!message.queue().endsWith(NORMAL_LANE) && remember(announced, message.queue())) {
        newLanes.send(message.queue());
      }
    }
  }

  /** Whether the name is new. */
  private static boolean remember(Set<String> names, String name) {
    return !names.contains(name) && (names.size() >= MOST_REMEMBERED || names.add(name));
  }
}
