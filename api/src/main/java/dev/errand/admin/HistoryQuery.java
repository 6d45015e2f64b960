package dev.errand.admin;

import dev.errand.RunState;
import dev.errand.internal.Checks;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Selects ended runs from the {@link History}. Start with {@link #all}. Immutable: each condition
 * returns a new query.
 */
public final class HistoryQuery {
  private static final HistoryQuery ALL = new HistoryQuery(null, null, null, null, null);

  private final @Nullable String task;
  private final @Nullable RunState state;
  private final @Nullable String key;
  private final @Nullable Instant from;
  private final @Nullable Instant before;

  private HistoryQuery(
      @Nullable String task,
      @Nullable RunState state,
      @Nullable String key,
      @Nullable Instant from,
      @Nullable Instant before) {
    this.task = task;
    this.state = state;
    this.key = key;
    this.from = from;
    this.before = before;
  }

  /** Returns the query that matches every run of the namespace. */
  public static HistoryQuery all() {
    return ALL;
  }

  /** Matches only the runs that were submitted under this task name. */
  public HistoryQuery ofTask(String name) {
    return new HistoryQuery(Checks.name("task", name), state, key, from, before);
  }

  /** Returns the task name to match, or empty for any. */
  public Optional<String> task() {
    return Optional.ofNullable(task);
  }

  /**
   * Matches only the runs that ended in this state.
   *
   * @throws IllegalArgumentException if the state is not SUCCEEDED, FAILED or CANCELLED
   */
  public HistoryQuery inState(RunState ending) {
    if (!ending.isEnded()) {
      throw new IllegalArgumentException(
          "The history has no runs that are "
              + ending
              + ". Ask for SUCCEEDED, FAILED or CANCELLED.");
    }
    return new HistoryQuery(task, ending, key, from, before);
  }

  /** Returns the state to match, or empty for any. */
  public Optional<RunState> state() {
    return Optional.ofNullable(state);
  }

  /** Matches only the runs with this key. */
  public HistoryQuery withKey(String value) {
    return new HistoryQuery(task, state, Checks.key("key", value), from, before);
  }

  /** Returns the key to match, or empty for any. */
  public Optional<String> key() {
    return Optional.ofNullable(key);
  }

  /** Matches only the runs that ended at or after this time. */
  public HistoryQuery endedFrom(Instant time) {
    return new HistoryQuery(task, state, key, storable(time), before);
  }

  /** Returns the inclusive lower bound on the end time, if any. */
  public Optional<Instant> endedFrom() {
    return Optional.ofNullable(from);
  }

  /** Matches only the runs that ended before this time. */
  public HistoryQuery endedBefore(Instant time) {
    return new HistoryQuery(task, state, key, from, storable(time));
  }

  /** Returns the exclusive upper bound on the end time, if any. */
  public Optional<Instant> endedBefore() {
    return Optional.ofNullable(before);
  }

  /** The next whole millisecond, within the times that a run can have. */
  private static Instant storable(Instant time) {
    Instant last = Instant.EPOCH.plus(Checks.LONGEST);
    Instant within =
        time.isBefore(Instant.EPOCH) ? Instant.EPOCH : time.isAfter(last) ? last : time;
    return Instant.ofEpochMilli(within.plusNanos(999_999).toEpochMilli());
  }
}
