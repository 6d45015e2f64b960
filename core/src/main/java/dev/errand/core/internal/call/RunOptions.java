package dev.errand.core.internal.call;

import dev.errand.Call;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.platform.Timers;
import dev.errand.spi.NewRun;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the engine keeps with a run, in {@link NewRun#options}. A call that sets none stores no
 * bytes.
 *
 * @param timeout in milliseconds
 * @param origin the schedule that submitted the run
 * @param handled true for a step that has a fallback, or is inside one that has
 */
public record RunOptions(
    @Nullable Map<String, String> headers,
    @Nullable StoredRetry retry,
    @Nullable Long timeout,
    @Nullable List<String> dependsOn,
    @Nullable Origin origin,
    @Nullable Boolean handled) {
  private static final RunOptions NONE = new RunOptions(null, null, null, null, null, null);

  public static RunOptions of(Call.Options call) {
    if (call.headers().isEmpty()
        && call.retry().isEmpty()
        && call.timeout().isEmpty()
        && call.dependencies().isEmpty()) {
      return NONE;
    }
    return new RunOptions(
        call.headers().isEmpty() ? null : call.headers(),
        call.retry().map(StoredRetry::of).orElse(null),
        call.timeout().map(Timers::millis).orElse(null),
        call.dependencies().isEmpty() ? null : call.dependencies(),
        null,
        null);
  }

  public static RunOptions read(byte[] stored) {
    return stored.length == 0 ? NONE : RecordCodec.read(stored, RunOptions.class);
  }

  public RunOptions with(Origin newOrigin) {
    return new RunOptions(headers, retry, timeout, dependsOn, newOrigin, handled);
  }

  public RunOptions asHandled() {
    return new RunOptions(headers, retry, timeout, dependsOn, origin, true);
  }

  public boolean hasFallback() {
    return Boolean.TRUE.equals(handled);
  }

  public byte[] toBytes() {
    return equals(NONE) ? Json.EMPTY : RecordCodec.write(this);
  }

  public Map<String, String> headerMap() {
    return headers == null ? Map.of() : Collections.unmodifiableMap(headers);
  }

  public List<String> dependencies() {
    return dependsOn == null ? List.of() : dependsOn;
  }

  public Optional<Retry> retryPolicy() {
    return Optional.ofNullable(retry).map(StoredRetry::toRetry);
  }

  /** Returns the call's timeout, or else the task's, in milliseconds; 0 if neither has one. */
  public long timeoutOr(Task<?, ?> task) {
    return timeout != null ? timeout : task.timeout().map(Timers::millis).orElse(0L);
  }

  /**
   * The schedule occurrence that submitted a run.
   *
   * @param occurrence the id that the run was submitted with; it has another if it replaced a run
   * @param scheduledAt the time that the run stands for, unless an earlier release submitted it
   */
  public record Origin(
      String schedule, String occurrence, boolean perpetual, @Nullable Long scheduledAt) {}

  /** A {@link Retry}, with its delays in milliseconds. */
  record StoredRetry(long first, long longest, int attempts, double jitter) {
    static StoredRetry of(Retry retry) {
      return new StoredRetry(
          Timers.millis(retry.firstDelay()),
          Timers.millis(retry.longestDelay()),
          retry.maxAttempts(),
          retry.jitterFraction());
    }

    Retry toRetry() {
      Duration delay = Duration.ofMillis(first);
      Retry retry =
          first == longest
              ? Retry.fixed(delay)
              : Retry.exponential(delay, Duration.ofMillis(longest));
      return retry.attempts(attempts).jitter(jitter);
    }
  }
}
