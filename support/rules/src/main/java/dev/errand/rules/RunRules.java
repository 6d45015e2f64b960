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

/** Accepts, reads and cancels runs. */
final class RunRules implements RunStore {
  private final Step step;

  RunRules(Step step) {
    this.step = step;
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    expect(runs);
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
    return read(ids, detail == Detail.FULL ? RunImage.ALL : RunImage.OUTCOME, Long.MAX_VALUE)
        .items();
  }

  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return read(ids, RunImage.partsFor(parts), Portion.BYTES);
  }

  private Portion<StoredRun> read(List<String> ids, Set<RunImage.Part> parts, long mostBytes) {
    ids.forEach(step.ledger.runs()::expect);
    List<StoredRun> runs = new ArrayList<>();
    int examined = 0;
    for (long bytes = 0; examined < ids.size() && bytes < mostBytes; examined++) {
      RunRecord run = step.find(ids.get(examined));
      if (run != null) {
        step.ledger.complete(run, parts);
        StoredRun stored = run.toStored();
        runs.add(stored);
        bytes += stored.size();
      }
    }
    return new Portion<>(runs, examined);
  }

  @Override
  public Optional<String> find(String task, String key) {
    return Optional.ofNullable(step.keys.newest(task, key)).map(run -> run.id);
  }

  @Override
  public Change cancel(String id) {
    RunRecord run = step.find(id);
    if (run == null || run.state.isEnded()) {
      return run == null ? Change.GONE : Change.WRONG_STATE;
    }
    step.placement.lift(run);
    step.lifecycle.cancel(run, CancelReason.REQUESTED);
    return Change.DONE;
  }

  /** Tells the ledger what offering these calls will read. */
  void expect(List<NewRun> calls) {
    for (NewRun call : calls) {
      step.ledger.runs().expect(call.id());
      step.ledger.queues().expect(call.queue());
      call.dependsOn().forEach(step.ledger.runs()::expect);
      if (call.key() != null) {
        Keys.expect(step.ledger, call.task(), call.key().value());
      }
      if (call.gates() != null) {
        call.gates().forEach(gate -> step.ledger.gates().expect(gate.name()));
      }
    }
  }

  /** Null if the queue is full, and its maximum length counts. */
  @Nullable Receipt offer(NewRun call, boolean bounded) {
    if (step.ledger.runs().get(call.id()) != null) {
      return new Receipt(call.id(), Disposition.ACCEPTED);
    }
    NewRun.Key key = call.key();
    RunRecord older = null;
    if (key != null && key.replacing()) {
      older = step.keys.open(call.task(), key.value());
    } else if (key != null) {
      RunRecord holder = step.keys.holder(call.task(), key.value());
      if (holder != null) {
        return new Receipt(holder.id, Disposition.DUPLICATE);
      }
    }
    List<Gate> gates = call.gates() == null ? List.of() : call.gates();
    RunRecord debounced = step.gates.debounced(gates);
    older = older == null ? debounced : older;
    boolean inPlace = older != null && older.owner == 0 && older.family == null;
    if (bounded && !inPlace && isFull(call.queue())) {
      return null;
    }
    if (!step.gates.takeCallTokens(gates)) {
      return new Receipt(call.id(), Disposition.DROPPED);
    }
    RunRecord run = new RunRecord(call.id(), call.task(), step.now);
    if (older != null && inPlace) {
      step.placement.lift(older);
      step.keys.forget(older);
      step.dependencies.unlink(older);
      run = new RunRecord(older.id, older.task, older.submittedAt);
      run.pins = older.pins;
    } else if (older != null && older.owner != 0) {
      step.keys.markBusy(older);
    }
    fill(step, run, call);
    step.gates.debounce(run, debounced != null);
    setDeadline(step, run, call);
    step.dependencies.start(run, call.dependsOn());
    if (older != null && !inPlace) {
      supersede(older, run);
    }
    return new Receipt(run.id, older == null ? Disposition.ACCEPTED : Disposition.REPLACED);
  }

  private void supersede(RunRecord older, RunRecord run) {
    older.successor = run.id;
    step.ledger.runs().put(older.id, older);
    if (older.owner == 0 && !older.state.isEnded()) {
      step.placement.lift(older);
      step.lifecycle.cancel(older, CancelReason.REPLACED);
    }
  }

  /** Gives a run all that the call says, but for its deadline and dependencies. */
  static void fill(Step step, RunRecord run, NewRun call) {
    step.ledger.queues().put(call.queue(), step.queue(call.queue()));
    run.queue = call.queue();
    run.priority = call.priority();
    run.options = call.options();
    run.payload = call.payload();
    run.gates = call.gates() == null ? List.of() : call.gates();
    run.needsGates = call.gates() == null;
    if (run.needsGates || run.gates.stream().anyMatch(gate -> gate.kind() == Gate.Kind.TURN)) {
      run.sequence = step.ledger.nextSequence();
    }
    NewRun.Timing timing = call.timing();
    run.dueAt = Lifecycle.later(timing.at() == 0 ? step.now : timing.at(), timing.delay());
    if (call.key() != null) {
      run.key = call.key().value();
      run.uniqueFor = call.key().uniqueFor();
      step.keys.take(run);
    }
  }

  static void setDeadline(Step step, RunRecord run, NewRun call) {
    NewRun.Timing timing = call.timing();
    QueueRecord queue = step.queue(call.queue());
    long expiry =
        timing.expiresAfter() > 0
            ? timing.expiresAfter()
            : queue.setting(QueueStore.Setting.TIME_TO_LIVE);
    run.expiresAt = expiry == 0 ? 0 : Lifecycle.later(run.dueAt, expiry);
  }

  private boolean isFull(String queue) {
    long most = step.queue(queue).setting(QueueStore.Setting.MAX_LENGTH);
    return most > 0 && step.queues().info(queue).length() >= most;
  }
}
