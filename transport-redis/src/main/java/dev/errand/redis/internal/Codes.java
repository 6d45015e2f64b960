package dev.errand.redis.internal;

import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.internal.StoredOrder;
import dev.errand.spi.Change;
import dev.errand.spi.Gate;
import java.util.List;

/** The numbers that the scripts use for enums. They are stored, so a list only grows at its end. */
final class Codes {
  private static final List<String> REASONS =
      List.of(
          "",
          "REQUESTED",
          "REPLACED",
          "EXPIRED",
          "DROPPED",
          "DEPENDENCY",
          "WORKERS_LOST",
          "UNKNOWN_TASK",
          "ATTEMPTS_EXHAUSTED",
          "TIMED_OUT",
          "NOT_RETRYABLE",
          "UNREADABLE_PAYLOAD",
          "UNWRITABLE_RESULT",
          "STRUCK",
          "STEP_FAILED",
          "DEFINITION_CHANGED");
  private static final List<Change> CHANGES =
      List.of(Change.DONE, Change.WRONG_STATE, Change.KEY_TAKEN, Change.GONE);

  private Codes() {}

  static RunState state(long code) {
    return StoredOrder.STATES.get((int) code - 1);
  }

  static String reason(long code) {
    return REASONS.get((int) code);
  }

  static Gate.Kind kind(long code) {
    return StoredOrder.GATE_KINDS.get((int) code - 1);
  }

  static Change change(long code) {
    return CHANGES.get((int) code);
  }

  static int of(RunState state) {
    return code(StoredOrder.STATES, state) + 1;
  }

  static int of(FailureReason reason) {
    return code(REASONS, reason.name());
  }

  static int of(Gate.Kind kind) {
    return code(StoredOrder.GATE_KINDS, kind) + 1;
  }

  private static <T> int code(List<T> known, T value) {
    int code = known.indexOf(value);
    if (code < 0) {
      throw new IllegalArgumentException(
          "The Redis module is older than the rest of Errand: it does not know " + value + ".");
    }
    return code;
  }
}
