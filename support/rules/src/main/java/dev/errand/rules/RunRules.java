package dev.errand.rules;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.spi.Change;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Accepts, reads and cancels runs, within one operation. The engine reaches these rules through
 * {@link AtomicRunStore}.
 */
final class RunRules implements RunStore {
  private final Operation operation;

  RunRules(Operation operation) {
    this.operation = operation;
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    preload(runs);
    List<Receipt> receipts = new ArrayList<>(runs.size());
    for (NewRun run : runs) {
      Receipt receipt = offer(run, true);
      if (receipt == null) {
        break;
      }
      receipts.add(receipt);
    }
    return receipts;
  }

  @Override
  public List<StoredRun> read(List<String> ids, Detail detail) {
    return read(ids, detail == Detail.FULL ? RunCodec.ALL : RunCodec.OUTCOME, Long.MAX_VALUE)
        .items();
  }

  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return read(ids, RunCodec.partsFor(parts), Portion.BYTES);
  }

  private Portion<StoredRun> read(List<String> ids, Set<RunCodec.Part> parts, long maxBytes) {
    ids.forEach(operation.storage.runs()::preload);
    List<StoredRun> runs = new ArrayList<>();
    int examined = 0;
    for (long bytes = 0; examined < ids.size() && bytes < maxBytes; examined++) {
      RunRecord run = operation.find(ids.get(examined));
      if (run != null) {
        operation.storage.loadOverflow(run, parts);
        StoredRun stored = run.toStored();
        runs.add(stored);
        bytes += stored.size();
      }
    }
    return new Portion<>(runs, examined);
  }

  @Override
  public Optional<String> find(String task, String key) {
    return Optional.ofNullable(operation.keys.newest(task, key)).map(run -> run.id);
  }

  @Override
  public Change cancel(String id) {
    RunRecord run = operation.find(id);
    if (run == null || run.state.isEnded()) {
      return run == null ? Change.GONE : Change.WRONG_STATE;
    }
    operation.indexer.unindex(run);
    operation.lifecycle.cancel(run, CancelReason.REQUESTED);
    return Change.DONE;
  }

  /** Tells the storage which records {@link #offer} will read for these calls. */
  void preload(List<NewRun> calls) {
    for (NewRun call : calls) {
      operation.storage.runs().preload(call.id());
      operation.storage.queues().preload(call.queue());
      call.dependsOn().forEach(operation.storage.runs()::preload);
      if (call.key() != null) {
        Keys.preload(operation.storage, call.task(), call.key().value());
      }
      if (call.gates() != null) {
        call.gates().forEach(gate -> operation.storage.gates().preload(gate.name()));
      }
    }
  }

  /**
   * Accepts one call. Returns null if {@code bounded} is set and the queue is at its maximum
   * length.
   */
  @Nullable Receipt offer(NewRun call, boolean bounded) {
    if (operation.storage.runs().get(call.id()) != null) {
      return new Receipt(call.id(), Disposition.ACCEPTED);
    }
    NewRun.Key key = call.key();
    RunRecord older = null;
    if (key != null && key.replacing()) {
      older = operation.keys.open(call.task(), key.value());
    } else if (key != null) {
      RunRecord holder = operation.keys.holder(call.task(), key.value());
      if (holder != null) {
        return new Receipt(holder.id, Disposition.DUPLICATE);
      }
    }
    List<Gate> gates = call.gates() == null ? List.of() : call.gates();
    RunRecord debounced = operation.gates.debounced(gates);
    older = older == null ? debounced : older;
    boolean inPlace = older != null && older.owner == 0 && older.family == null;
    if (bounded && !inPlace && isFull(call.queue())) {
      return null;
    }
    if (!operation.gates.takeCallTokens(gates)) {
      return new Receipt(call.id(), Disposition.DROPPED);
    }
    RunRecord run = new RunRecord(call.id(), call.task(), operation.now);
    if (older != null && inPlace) {
      operation.indexer.unindex(older);
      operation.keys.forget(older);
      operation.dependencies.unlink(older);
      run = new RunRecord(older.id, older.task, older.submittedAt);
      run.dependentCount = older.dependentCount;
    } else if (older != null && older.owner != 0) {
      operation.keys.markBusy(older);
    }
    fill(operation, run, call);
    operation.gates.debounce(run, debounced != null);
    setDeadline(operation, run, call);
    operation.dependencies.start(run, call.dependsOn());
    if (older != null && !inPlace) {
      supersede(older, run);
    }
    return new Receipt(run.id, older == null ? Disposition.ACCEPTED : Disposition.REPLACED);
  }

  private void supersede(RunRecord older, RunRecord run) {
    older.successor = run.id;
    operation.storage.runs().put(older.id, older);
    if (older.owner == 0 && !older.state.isEnded()) {
      operation.indexer.unindex(older);
      operation.lifecycle.cancel(older, CancelReason.REPLACED);
    }
  }

  /** Copies a call into a run, except for the deadline and the dependencies. */
  static void fill(Operation operation, RunRecord run, NewRun call) {
    operation.storage.queues().put(call.queue(), operation.queue(call.queue()));
    run.queue = call.queue();
    run.priority = call.priority();
    run.options = call.options();
    run.payload = call.payload();
    run.gates = call.gates() == null ? List.of() : call.gates();
    run.needsGates = call.gates() == null;
    if (run.needsGates || run.gates.stream().anyMatch(gate -> gate.kind() == Gate.Kind.TURN)) {
      run.sequence = operation.storage.nextSequence();
    }
    NewRun.Timing timing = call.timing();
    run.dueAt = Lifecycle.later(timing.at() == 0 ? operation.now : timing.at(), timing.delay());
    if (call.key() != null) {
      run.key = call.key().value();
      run.uniqueFor = call.key().uniqueFor();
      operation.keys.take(run);
    }
  }

  static void setDeadline(Operation operation, RunRecord run, NewRun call) {
    NewRun.Timing timing = call.timing();
    QueueRecord queue = operation.queue(call.queue());
    long expiry =
        timing.expiresAfter() > 0
            ? timing.expiresAfter()
            : queue.setting(QueueStore.Setting.TIME_TO_LIVE);
    run.expiresAt = expiry == 0 ? 0 : Lifecycle.later(run.dueAt, expiry);
  }

  private boolean isFull(String queue) {
    long max = operation.queue(queue).setting(QueueStore.Setting.MAX_LENGTH);
    return max > 0 && operation.queues().info(queue).length() >= max;
  }
}
