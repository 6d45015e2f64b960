package dev.errand.core.internal.attempt;

import dev.errand.core.internal.data.LoggedFields;
import dev.errand.internal.Text;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;
import org.slf4j.helpers.NOPMDCAdapter;

/** Keeps an attempt in the MDC of the thread that executes it. */
final class LogContext {
  private static final boolean HAS_MDC = !(MDC.getMDCAdapter() instanceof NOPMDCAdapter);

  private LogContext() {}

  static void enter(Attempt attempt) {
    if (HAS_MDC) {
      MDC.put("errand.task", Text.escape(attempt.task()));
      MDC.put("errand.runId", attempt.runId());
      MDC.put("errand.attempt", Integer.toString(attempt.number()));
      String key = attempt.claim.key();
      if (key != null) {
        MDC.put("errand.key", Text.escape(key));
      }
    }
  }

  /** Notes the logged fields before the handler can change them. */
  static void payloadRead(Attempt attempt, @Nullable Object payload) {
    attempt.loggedFields = LoggedFields.of(payload);
    if (HAS_MDC && !attempt.loggedFields.isEmpty()) {
      MDC.put("errand.payload", attempt.loggedFields);
    }
  }

  /**
   * Clears the whole MDC: the thread is reused, and what a handler put there must not reach the
   * next attempt.
   */
  static void exit() {
    if (HAS_MDC) {
      MDC.clear();
    }
  }
}
