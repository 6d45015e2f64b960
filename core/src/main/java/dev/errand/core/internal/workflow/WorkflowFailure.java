package dev.errand.core.internal.workflow;

import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.core.internal.data.Failures;
import dev.errand.internal.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Aborts the current pass over a workflow's run. The driver then fails the run, or first hands it
 * back if the reason is a changed definition.
 */
final class WorkflowFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final FailureReason reason;
  final Failure failure;

  WorkflowFailure(FailureReason reason, String message, @Nullable Failure cause) {
    super(message, null, false, false);
    this.reason = reason;
    List<Failure> causes = new ArrayList<>();
    if (cause != null) {
      causes.add(
          new Failure(cause.attempt(), cause.type(), cause.message(), cause.stack(), List.of()));
      causes.addAll(cause.causes());
    }
    this.failure =
        new Failure(
            0,
            reason.name(),
            Failures.cut(cause == null ? message : message + " " + cause),
            List.of(),
            causes);
  }

  static WorkflowFailure changed(String step, String problem) {
    return new WorkflowFailure(
        FailureReason.DEFINITION_CHANGED,
        "The step "
            + Text.quote(step)
            + " "
            + problem
            + ". Replay the run under the earlier definition, or purge it.",
        null);
  }
}
