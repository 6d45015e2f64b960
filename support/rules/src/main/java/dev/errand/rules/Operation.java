package dev.errand.rules;

import static java.util.Objects.requireNonNull;

import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.NewRun;
import dev.errand.spi.Notice;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.spi.WorkerStore;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One atomic change of a namespace. Call its rules and then {@link #finish}, and publish the hints
 * once the storage has committed the change.
 */
public final class Operation {
  final Storage storage;
  final long now;
  final StoreSettings settings;
  final RunIndexer indexer = new RunIndexer(this);
  final Lifecycle lifecycle = new Lifecycle(this);
  final Keys keys = new Keys(this);
  final Gates gates = new Gates(this);
  final GateScheduler gateScheduler = new GateScheduler(this);
  final Dependencies dependencies = new Dependencies(this);
  final Children children = new Children(this);
  final Propagation propagation = new Propagation(this);
  final List<Notice> notices = new ArrayList<>();
  private final Map<Topic, Set<String>> hints = new EnumMap<>(Topic.class);

  /** Begins an operation at a time by the backend's clock. */
  public Operation(Storage storage, long now, StoreSettings settings) {
    this.storage = storage;
    this.now = now;
    this.settings = settings;
  }

  /** The rules of {@link RunStore}. */
  public RunStore runs() {
    return new RunRules(this);
  }

  /** As {@link RunStore#submit}, for the runs of several callers. */
  public List<List<Receipt>> submitEach(List<List<NewRun>> callers) {
    RunRules rules = new RunRules(this);
    callers.forEach(rules::preload);
    return callers.stream().map(rules::submit).toList();
  }

  /** The rules of {@link DeadLetterStore}. */
  public DeadLetterStore deadLetters() {
    return new DeadLetterRules(this);
  }

  /** The rules of {@link StepStore}. */
  public StepStore steps() {
    return children;
  }

  /** Whether this operation has changed a run that has dependents or children. */
  public boolean needsPropagation() {
    return propagation.hasChanges();
  }

  /** Propagates changes to some dependents and children, and returns whether others are left. */
  public boolean propagate() {
    propagation.propagate();
    return storage.first(Index.PROPAGATION) != null;
  }

  /** The rules for calls that came through an application's transaction. */
  public InboxRules inbox() {
    return new InboxRules(this);
  }

  /** The rules of {@link EndingStore}. */
  public EndingStore endings() {
    return new Endings(this);
  }

  /** The rules of {@link QueueStore}. */
  public QueueStore queues() {
    return new QueueRules(this);
  }

  /** The rules of {@link DocumentStore}. */
  public DocumentStore documents() {
    return new DocumentRules(this);
  }

  /** The rules of {@link InspectionStore}. */
  public InspectionStore inspection() {
    return new InspectionRules(this);
  }

  /** The rules of {@link WorkerSession}, for the session with this positive number. */
  public SessionRules session(long number, WorkerSpec spec) {
    return new SessionRules(this, number, spec);
  }

  /** See {@link WorkerStore#live}. */
  public List<byte[]> liveWorkers() {
    List<byte[]> live = new ArrayList<>();
    Storage.Entry from = new Storage.Entry(now + 1, "");
    for (Storage.Entry lease :
        storage.range(Index.LEASES, from, Long.MAX_VALUE, Integer.MAX_VALUE)) {
      live.add(requireNonNull(storage.sessions().get(lease.member())).description);
    }
    return live;
  }

  /** Completes the change, and returns its hints. */
  public Map<Topic, Set<String>> finish() {
    applyConsequences();
    if (settings.notesEndings()) {
      new Endings(this).note(List.copyOf(hints.getOrDefault(Topic.ENDED, Set.of())));
    }
    return hints;
  }

  /**
   * Propagates the changes so far, releases the waiters that they made room for, and stores the
   * gates.
   */
  void applyConsequences() {
    if (propagation.hasChanges()) {
      propagation.propagate();
    }
    gateScheduler.releaseWaiters();
    gateScheduler.save();
    indexer.closeEmptyLanes();
  }

  void hint(Topic topic, String subject) {
    hints.computeIfAbsent(topic, unused -> new LinkedHashSet<>()).add(subject);
  }

  /**
   * Tells the worker of a change that no attempt made, such as an expiry, so that it can report it.
   */
  void notice(RunRecord run) {
    notices.add(new Notice(run.id, run.task, run.queue, run.state, run.reason));
  }

  /** The run, unless it is past its retention. */
  @Nullable RunRecord find(@Nullable String id) {
    RunRecord run = id == null ? null : storage.runs().get(id);
    return run == null || run.isGone(now) ? null : run;
  }

  /** The run of an index entry. */
  RunRecord run(Storage.Entry entry) {
    return requireNonNull(storage.runs().get(entry.member()));
  }

  /** The queue, or a new one that is not stored yet. */
  QueueRecord queue(String name) {
    QueueRecord queue = storage.queues().get(name);
    return queue == null ? new QueueRecord() : queue;
  }
}
