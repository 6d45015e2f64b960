package dev.errand.chaos.history;

/** The feature that a job uses. */
public enum Kind {
  PLAIN,
  DELAYED,
  /** Its attempts fail at random. */
  FLAKY,
  /** Its group is its key. */
  KEYED,
  /** As {@link #KEYED}, and it replaces the run that has the key. */
  REPLACING,
  /** Its group has a concurrency limit. */
  LIMITED,
  /** The parts of its group go one at a time, in order. */
  ORDERED,
  /** Its group has a rate limit. */
  RATED,
  /** A part of a graph of dependencies. */
  CHAINED,
  /** Its producer cancels it, before or while it executes. */
  CANCELLED,
  WORKFLOW,
  /** A part of a {@link #WORKFLOW}, which no producer submits. */
  STEP;

  public boolean hasKey() {
    return this == KEYED || this == REPLACING;
  }
}
