package dev.errand;

import dev.errand.internal.Text;
import java.io.Serializable;
import java.util.List;

/**
 * Describes an error as plain data, so that a process can read it without the exception's class.
 * Long messages and stack traces are truncated.
 *
 * @param attempt the attempt, counted from 1, or 0 if no handler was called
 * @param type the name of the exception's class, or of the {@link FailureReason}
 * @param message the exception's message, or empty
 * @param stack the top frames, innermost first
 * @param causes the chain of causes, nearest first, each with no causes of its own
 */
public record Failure(
    int attempt, String type, String message, List<String> stack, List<Failure> causes)
    implements Serializable {
  /** Copies the lists. */
  public Failure {
    stack = List.copyOf(stack);
    causes = List.copyOf(causes);
  }

  /** Returns the type and the message, on one line. */
  @Override
  public String toString() {
    return message.isEmpty() ? type : type + ": " + Text.escape(message);
  }
}
