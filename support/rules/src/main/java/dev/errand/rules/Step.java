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
 * One atomic change of a namespace. Call its rules, then {@link #finish}, and pass the hints on
 * once the ledger has the change.
 */
public final class Step {
  /** The most runs that one kind of chore moves in a step. */
  static final int BUDGET = 500;

  final Ledger ledger;
  final long now;
  final StoreSettings settings;
  final Placement placement = new Placement(this);
  final Lifecycle lifecycle = new Lifecycle(this);
  final Keys keys = new Keys(this);
  final Gates gates = new Gates(this);
  final GatePump pump = new GatePump(this);
  final Dependencies dependencies = new Dependencies(this);
  final Families families = new Families(this);
  final News news = new News(this);
  final List<Notice> notices = new ArrayList<>();
  private final Map<Topic, Set<String>> hints = new EnumMap<>(Topic.class);

  /** Begins a step at a time by the backend's clock. */
  public Step(Ledger ledger, long now, StoreSettings settings) {
    this.ledger = ledger;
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
    callers.forEach(rules::expect);
    return callers.stream().map(rules::submit).toList();
  }

  /** The rules of {@link DeadLetterStore}. */
  public DeadLetterStore deadLetters() {
    return new DeadLetterRules(this);
  }

  /** The rules of {@link StepStore}. */
  public StepStore steps() {
    return families;
  }

  /** Whether this step has changed a run that has dependents or children. */
  public boolean madeNews() {
    return news.wasMade();
  }

  /** Passes changes on to some dependents and children, and says whether others are left. */
  public boolean spreadNews() {
    news.spread();
    return ledger.first(Index.NEWS) != null;
  }

  /** The rules for calls that came through an application's transaction. */
  public Arrivals arrivals() {
    return new Arrivals(this);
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
    Ledger.Entry from = new Ledger.Entry(now + 1, "");
    for (Ledger.Entry lease : ledger.range(Index.LEASES, from, Long.MAX_VALUE, Integer.MAX_VALUE)) {
      live.add(requireNonNull(ledger.sessions().get(lease.member())).description);
    }
    return live;
  }

  /** Completes the change, and gives its hints. */
  public Map<Topic, Set<String>> finish() {
    settle();
    if (settings.notesEndings()) {
      new Endings(this).note(List.copyOf(hints.getOrDefault(Topic.ENDED, Set.of())));
    }
    return hints;
  }

  /** Does what the changes so far have made possible. */
  void settle() {
    if (news.wasMade()) {
      news.spread();
    }
    pump.pump();
    pump.save();
    placement.closeEmptyLanes();
  }

  void hint(Topic topic, String subject) {
    hints.computeIfAbsent(topic, unused -> new LinkedHashSet<>()).add(subject);
  }

  void notice(RunRecord run) {
    notices.add(new Notice(run.id, run.task, run.queue, run.state, run.reason));
  }

  /** The run, unless it is past its retention. */
  @Nullable RunRecord find(@Nullable String id) {
    RunRecord run = id == null ? null : ledger.runs().get(id);
    return run == null || run.isGone(now) ? null : run;
  }

  /** The run of an index entry. */
  RunRecord run(Ledger.Entry entry) {
    return requireNonNull(ledger.runs().get(entry.member()));
  }

  /** The queue, or a new one that is not stored yet. */
  QueueRecord queue(String name) {
    QueueRecord queue = ledger.queues().get(name);
    return queue == null ? new QueueRecord() : queue;
  }
}
