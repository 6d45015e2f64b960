package dev.errand.fuzz;

import java.util.Optional;
import java.util.function.Supplier;

/** Tells a parser's own refusal from an exception that escaped it. */
public final class Refusals {
  private Refusals() {}

  /**
   * What the parser gives, or empty if Errand's code threw exactly this type. So a {@link
   * NumberFormatException} does not pass for an {@link IllegalArgumentException}.
   */
  public static <T> Optional<T> unless(Class<?> refusal, Supplier<T> parser) {
    try {
      return Optional.of(parser.get());
    } catch (RuntimeException e) {
      StackTraceElement[] stack = e.getStackTrace();
      if (e.getClass() == refusal && stack[0].getClassName().startsWith("dev.errand.")) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
