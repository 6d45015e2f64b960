package dev.errand.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.FailureReason;
import dev.errand.Priority;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TransactionStore;
import java.util.List;
import java.util.Optional;

/**
 * Accepts the calls that an application inserted into the inbox in its own transaction. Each caller
 * already has its run's id, so each call leaves a record under that id: the run, or a cancelled
 * placeholder that says why the call did not become a run.
 */
public final class InboxRules {
  private static final String UNREADABLE_TASK = "errand.unreadable";

  /** A failure as the engine stores it. */
  private static final String UNREADABLE_ERROR =
      """
      {"attempt":0,"type":"UNREADABLE_PAYLOAD","stack":[],"causes":[],\
      "message":"Its row in errand_inbox is damaged, or was not written by Errand."}""";

  private final Operation operation;

  InboxRules(Operation operation) {
    this.operation = operation;
  }

  /**
   * Accepts calls whose transaction has committed. It is too late to refuse them, so a queue's
   * maximum length does not apply.
   */
  public void accept(List<NewRun> calls) {
    RunRules rules = new RunRules(operation);
    rules.preload(calls);
    for (NewRun call : calls) {
      Receipt receipt = requireNonNull(rules.offer(call, false));
      RunRecord run = operation.storage.runs().get(call.id());
      if (run == null) {
        storePlaceholder(call, receipt);
      } else if (receipt.disposition() != Disposition.ACCEPTED) {
        run.inboxDisposition = receipt.disposition();
        operation.storage.runs().put(run.id, run);
      }
    }
  }

  /** Keeps a call that cannot be read as a dead letter, with its bytes as the payload. */
  public void reject(String id, byte[] content) {
    if (operation.storage.runs().get(id) != null) {
      return;
    }
    RunRecord run = new RunRecord(id, UNREADABLE_TASK, operation.now);
    run.queue = Task.DEFAULT_QUEUE;
    run.priority = Priority.NORMAL.level();
    run.dueAt = operation.now;
    run.payload = content;
    operation.lifecycle.addError(run, UNREADABLE_ERROR.getBytes(UTF_8));
    operation.lifecycle.fail(run, FailureReason.UNREADABLE_PAYLOAD);
  }

  /** See {@link TransactionStore#receipt}. */
  public Optional<Receipt> receipt(String id) {
    RunRecord run = operation.find(id);
    if (run == null) {
      return Optional.empty();
    }
    Disposition disposition =
        run.inboxDisposition == null ? Disposition.ACCEPTED : run.inboxDisposition;
    // A placeholder never started, and its successor is the run that stands for the call. A real
    // run gets a successor only after it has started.
    String effectiveId = run.startedAt == 0 && run.successor != null ? run.successor : id;
    return Optional.of(new Receipt(effectiveId, disposition));
  }

  private void storePlaceholder(NewRun call, Receipt receipt) {
    RunRecord run = new RunRecord(call.id(), call.task(), operation.now);
    run.queue = call.queue();
    run.priority = call.priority();
    run.state = RunState.CANCELLED;
    run.dueAt = operation.now;
    run.endedAt = operation.now;
    run.inboxDisposition = receipt.disposition();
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
