package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.RunState.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSpec;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

/** The base of the groups that test a {@link TaskStore} directly, on a clock that they move. */
@Tag("store")
abstract class StoreGroup {
  static final long SECOND = 1_000;
  static final long MINUTE = 60 * SECOND;
  static final long HOUR = 60 * MINUTE;
  static final long YEAR = 365 * 24 * HOUR;
  static final long RETENTION = HOUR;
  static final long LEASE = 30 * SECOND;
  static final String TASK = RunBuilder.TASK;
  static final String QUEUE = RunBuilder.QUEUE;

  final Sandbox sandbox;
  final String namespace;
  final ManualClock clock = new ManualClock();
  final TaskStore store;
  private final AtomicInteger drafts = new AtomicInteger();

  StoreGroup(Sandbox sandbox) {
    this.sandbox = sandbox;
    this.namespace = sandbox.newNamespace();
    this.store = open(namespace, RETENTION, 0);
  }

  /** Another client, on the same clock. */
  final TaskStore open(String name, long retention, long deadLetterRetention) {
    StoreSettings settings =
        new StoreSettings(name, retention, deadLetterRetention, Optional.of(clock));
    return sandbox.closing(sandbox.backend().open(settings));
  }

  final long now() {
    return clock.millis();
  }

  final RunBuilder run() {
    return new RunBuilder(drafts.incrementAndGet());
  }

  final Receipt offer(RunBuilder draft) {
    List<Receipt> receipts = store.runs().submit(List.of(draft.build()));
    assertThat(receipts).as("the receipts").hasSize(1);
    return receipts.get(0);
  }

  /** Submits a run that must be accepted, and gives its id. */
  final String submit(RunBuilder draft) {
    assertThat(offer(draft)).isEqualTo(new Receipt(draft.id(), ACCEPTED));
    return draft.id();
  }

  final List<String> submitMany(int count, UnaryOperator<RunBuilder> shape) {
    List<NewRun> runs =
        IntStream.range(0, count).mapToObj(i -> shape.apply(run()).build()).toList();
    List<String> ids = runs.stream().map(NewRun::id).toList();
    assertThat(store.runs().submit(runs))
        .isEqualTo(ids.stream().map(id -> new Receipt(id, ACCEPTED)).toList());
    return ids;
  }

  /** Submits a run and makes it a dead letter. Nothing else may be ready to claim. */
  final String deadLetter(RunBuilder draft) {
    Session worker = worker();
    assertThat(worker.fail(worker.claimOnly(submit(draft)))).contains(FAILED);
    return draft.id();
  }

  final StoredRun read(String id) {
    List<StoredRun> found = store.runs().read(List.of(id), RunStore.Detail.FULL);
    assertThat(found).as("the run %s", id).hasSize(1);
    return found.get(0);
  }

  final RunState state(String id) {
    return read(id).state();
  }

  final boolean isGone(String id) {
    return store.runs().read(List.of(id), RunStore.Detail.OUTCOME).isEmpty();
  }

  final void assertEnded(String id, RunState state, Enum<?> reason) {
    StoredRun run = read(id);
    assertThat(run.state()).isEqualTo(state);
    assertThat(run.reason()).isEqualTo(reason.name());
  }

  final QueueInfo queue() {
    return store.queues().info(QUEUE);
  }

  /** A registered worker whose lease outlasts the test. */
  final Session worker() {
    return worker(List.of(QUEUE), TASK);
  }

  final Session worker(List<String> queues, String... tasks) {
    return register(store, new WorkerSpec(queues, Set.of(tasks), 100 * YEAR));
  }

  /** A registered worker that is lost when the clock moves past {@link #LEASE}. */
  final Session mortalWorker() {
    return register(store, new WorkerSpec(List.of(QUEUE), Set.of(TASK), LEASE));
  }

  final void outliveLease() {
    clock.advance(LEASE + 1);
  }

  static Session register(TaskStore client, WorkerSpec spec) {
    Session session = new Session(client, spec);
    session.heartbeat();
    return session;
  }
}
