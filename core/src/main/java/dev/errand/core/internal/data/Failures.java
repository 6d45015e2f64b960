package dev.errand.core.internal.data;

import dev.errand.Failure;
import dev.errand.FailureReason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Converts exceptions to {@link Failure}s of bounded size. */
public final class Failures {
  private static final int MAX_MESSAGE_CHARACTERS = 4000;
  private static final int MAX_FRAMES = 30;
  private static final int MAX_CAUSE_FRAMES = 10;
  private static final int MAX_CAUSES = 5;

  private Failures() {}

  public static Failure of(int attempt, Throwable thrown) {
    List<Failure> causes = new ArrayList<>();
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.add(thrown);
    for (Throwable cause = orNull(thrown::getCause);
        cause != null && causes.size() < MAX_CAUSES && seen.add(cause);
        cause = orNull(cause::getCause)) {
      causes.add(describe(attempt, cause, MAX_CAUSE_FRAMES, List.of()));
    }
    return describe(attempt, thrown, MAX_FRAMES, causes);
  }

  /** A failure in which nothing was thrown. */
  public static Failure of(FailureReason reason, String message) {
    return new Failure(0, reason.name(), cut(message), List.of(), List.of());
  }

  public static List<String> frames(StackTraceElement[] stack) {
    return Arrays.stream(stack).limit(MAX_FRAMES).map(String::valueOf).toList();
  }

  /** Like a printed stack trace, but a message cannot start a line of its own. */
  public static String trace(Failure failure) {
    StringBuilder trace = new StringBuilder(failure.toString());
    failure.stack().forEach(frame -> trace.append("\n\tat ").append(frame));
    failure.causes().forEach(cause -> trace.append("\nCaused by: ").append(trace(cause)));
    return trace.toString();
  }

  public static String cut(String message) {
    return message.length() > MAX_MESSAGE_CHARACTERS
        ? message.substring(0, MAX_MESSAGE_CHARACTERS) + "..."
        : message;
  }

  private static Failure describe(int attempt, Throwable thrown, int frames, List<Failure> causes) {
    String message = orNull(thrown::getMessage);
    List<String> stack =
        orNull(
            () ->
                Arrays.stream(thrown.getStackTrace()).limit(frames).map(String::valueOf).toList());
    return new Failure(
        attempt,
        thrown.getClass().getName(),
        message == null ? "" : cut(message),
        stack == null ? List.of() : stack,
        causes);
  }

  /** An exception's own methods are the application's code, and can throw too. */
  private static <T> @Nullable T orNull(Supplier<@Nullable T> getter) {
    try {
      return getter.get();
    } catch (RuntimeException | Error e) {
      return null;
    }
  }
}
