package dev.errand.rules;

import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TransactionStore;
import java.util.List;
import java.util.Optional;

/**
 * Accepts calls that came through an application's transaction. Their callers have an id already,
 * so each leaves a record under it: the run, or a stand-in that says what became of the call.
 */
public final class InboxRules {
  private final Operation operation;

  InboxRules(Operation operation) {
    this.operation = operation;
  }

  /** Offers calls whose transaction has committed, which no queue can refuse any more. */
  public void accept(List<NewRun> calls) {
    RunRules rules = new RunRules(operation);
    rules.preload(calls);
    for (NewRun call : calls) {
      Receipt receipt = requireNonNull(rules.offer(call, false));
      RunRecord run = operation.storage.runs().get(call.id());
      if (run == null) {
        storePlaceholder(call, receipt);
      } else if (receipt.disposition() != Disposition.ACCEPTED) {
        run.arrivedAs = receipt.disposition();
        operation.storage.runs().put(run.id, run);
      }
    }
  }

  /** See {@link TransactionStore#receipt}. */
  public Optional<Receipt> receipt(String id) {
    RunRecord run = operation.find(id);
    if (run == null) {
      return Optional.empty();
    }
    Disposition disposition = run.arrivedAs == null ? Disposition.ACCEPTED : run.arrivedAs;
    // A real run gets a successor only after it has started.
    String standing = run.startedAt == 0 && run.successor != null ? run.successor : id;
    return Optional.of(new Receipt(standing, disposition));
  }

  private void storePlaceholder(NewRun call, Receipt receipt) {
    RunRecord run = new RunRecord(call.id(), call.task(), operation.now);
    run.queue = call.queue();
    run.priority = call.priority();
    run.state = RunState.CANCELLED;
    run.dueAt = operation.now;
    run.endedAt = operation.now;
    run.arrivedAs = receipt.disposition();
    if (receipt.disposition() == Disposition.DROPPED) {
      run.reason = CancelReason.DROPPED.name();
    } else {
      run.reason = CancelReason.REPLACED.name();
      run.successor = receipt.id();
      operation.dependencies.forward(run, receipt.id());
    }
    operation.lifecycle.retain(run);
  }
}
