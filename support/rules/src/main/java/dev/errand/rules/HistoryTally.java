package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.admin.HistorySummary;
import dev.errand.spi.StoredRun;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Adds ended runs up to a {@link HistorySummary}. */
public final class HistoryTally {
  private final Map<RunState, Long> states = new EnumMap<>(RunState.class);
  private final NavigableMap<Long, Long> durations = new TreeMap<>();
  private long started;

  /** Starts with no runs. */
  public HistoryTally() {}

  /** How long the run's last attempt took, or null if it never started. */
  public static @Nullable Long duration(StoredRun run) {
    return run.startedAt() == 0 ? null : Math.max(0, run.endedAt() - run.startedAt());
  }

  /** Counts runs that have one ending and one {@link #duration}. */
  public void add(RunState state, @Nullable Long duration, long count) {
    states.merge(state, count, Long::sum);
    if (duration != null) {
      durations.merge(duration, count, Long::sum);
      started += count;
    }
  }

  /** The summary of all runs added so far. */
  public HistorySummary summary() {
    return new HistorySummary(
        states.getOrDefault(RunState.SUCCEEDED, 0L),
        states.getOrDefault(RunState.FAILED, 0L),
        states.getOrDefault(RunState.CANCELLED, 0L),
        started == 0
            ? Optional.empty()
            : Optional.of(
                new HistorySummary.Durations(
                    percentile(50), percentile(90), percentile(99), percentile(100))));
  }

  private Duration percentile(int percent) {
    long left = (started * percent + 99) / 100;
    for (Map.Entry<Long, Long> duration : durations.entrySet()) {
      left -= duration.getValue();
      if (left <= 0) {
        return Duration.ofMillis(duration.getKey());
      }
    }
    throw new IllegalStateException("The durations do not add up.");
  }
}
