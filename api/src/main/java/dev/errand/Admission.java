package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;

/**
 * The decision of an {@link AdmissionRule}: run the handler, postpone the run, or drop it.
 * Postponing and dropping do not count as an attempt.
 */
public sealed interface Admission {
  /** Returns the decision to go on to the next rule, and then to the handler. */
  static Admission run() {
    return new Admitted();
  }

  /**
   * Returns the decision to make the run due again after the delay. The rules are then asked again.
   *
   * @throws IllegalArgumentException if the delay is not positive
   */
  static Admission postpone(Duration delay) {
    return new Postponed(delay);
  }

  /**
   * Returns the decision to cancel the run as {@link CancelReason#DROPPED}, with a message that
   * says why.
   */
  static Admission drop(String message) {
    return new Dropped(message);
  }

  /** The decision that {@link #run} returns. */
  record Admitted() implements Admission {}

  /** The decision that {@link #postpone} returns. */
  record Postponed(Duration delay) implements Admission {
    /** Rejects a delay that is not positive. */
    public Postponed {
      delay = Checks.positive("delay", delay);
    }
  }

  /** The decision that {@link #drop} returns. */
  record Dropped(String message) implements Admission {
    /** Rejects null. */
    public Dropped {
      requireNonNull(message, "message");
    }
  }
}
