package dev.errand.chaos.node;

import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.chaos.history.Entry.Observed;
import java.util.List;

/** Turns what a client reads of a run into a journal entry. */
final class Observations {
  private Observations() {}

  /** From a wait. */
  static Observed of(String run, Outcome<String> outcome, boolean last) {
    return of(run, outcome, List.of(), last);
  }

  /** From the audit, after which nobody reads the run. */
  static Observed of(RunStatus status) {
    List<String> errors = status.errors().stream().map(Failure::message).toList();
    return status
        .outcome()
        .map(outcome -> of(status.id(), outcome, errors, true))
        .orElseGet(() -> new Observed(status.id(), status.state(), "", "", errors, true));
  }

  private static Observed of(
      String run, Outcome<String> outcome, List<String> errors, boolean last) {
    if (outcome instanceof Outcome.Failed<String> failed) {
      return new Observed(run, RunState.FAILED, failed.reason().name(), "", errors, last);
    }
    if (outcome instanceof Outcome.Cancelled<String> cancelled) {
      return new Observed(run, RunState.CANCELLED, cancelled.reason().name(), "", errors, last);
    }
    // A status gives the result as JSON text.
    String result = ((Outcome.Succeeded<String>) outcome).value().replace("\"", "");
    return new Observed(run, RunState.SUCCEEDED, "", result, errors, last);
  }
}
