package dev.errand.core.internal.attempt;

import dev.errand.Backoff;
import dev.errand.DoNotRetryException;
import dev.errand.Retry;
import dev.errand.RetryAfterException;
import dev.errand.Task;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.UndeclaredThrowableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies a task's retry rules to what one attempt threw. */
final class RetryDecision {
  private static final Logger LOG = LoggerFactory.getLogger(RetryDecision.class);

  /** The JDK's exceptions that only carry another across a thread or a signature. */
  private static final List<Class<? extends Throwable>> WRAPPERS =
      List.of(
          CompletionException.class,
          ExecutionException.class,
          InvocationTargetException.class,
          UndeclaredThrowableException.class,
          UncheckedIOException.class);

  /** Bounds the unwrapping, since causes can form a cycle. */
  private static final int MAX_WRAPPERS = 16;

  private final Task<?, ?> task;

  /** What was thrown, and then the cause of each wrapper. */
  private final List<Throwable> chain = new ArrayList<>();

  private final Throwable cause;

  RetryDecision(Task<?, ?> task, Throwable thrown) {
    this.task = task;
    Throwable next = thrown;
    while (next != null) {
      chain.add(next);
      next = isWrapper(next) && chain.size() <= MAX_WRAPPERS ? next.getCause() : null;
    }
    this.cause = chain.get(chain.size() - 1);
  }

  /** Whether the failure allows another attempt, if any is left. */
  boolean isRetryable() {
    if (cause instanceof RetryAfterException) {
      return true;
    }
    return !(cause instanceof DoNotRetryException)
        && task.retryOn().stream().anyMatch(type -> chain.stream().anyMatch(type::isInstance))
        && task.retryIf().map(this::accepts).orElse(true);
  }

  /**
   * The delay before the next attempt.
   *
   * @param fromCall whether the policy is the call's own, which overrides the task's backoff
   */
  Duration delayAfter(int attempt, Retry policy, boolean fromCall) {
    if (cause instanceof RetryAfterException asked) {
      return asked.delay();
    }
    Backoff backoff = fromCall ? null : task.backoff().orElse(null);
    try {
      if (backoff != null) {
        return Checks.notNegative("backoff's delay", backoff.delayAfter(attempt, cause));
      }
    } catch (RuntimeException | Error e) {
      LOG.warn("The backoff of {} failed, so its retry policy gives the delay.", name(), e);
    }
    return policy.delayAfter(attempt);
  }

  private boolean accepts(Predicate<? super Throwable> predicate) {
    try {
      return predicate.test(cause);
    } catch (RuntimeException | Error e) {
      LOG.warn("The retry predicate of {} threw, so the attempt counts as retryable.", name(), e);
      return true;
    }
  }

  private String name() {
    return Text.quote(task.name());
  }

  private static boolean isWrapper(Throwable thrown) {
    return WRAPPERS.contains(thrown.getClass());
  }
}
