package dev.errand.chaos.history;

/** The feature that a job uses. */
public enum Kind {
  PLAIN,
  DELAYED,
  /** The job's attempts fail at random. */
  FLAKY,
  /** The job's group is used as its key. */
  KEYED,
  /** As {@link #KEYED}, and it replaces the run that has the key. */
  REPLACING,
  /** The job's group has a concurrency limit. */
  LIMITED,
  /** The jobs of a group execute one at a time, in order. */
  ORDERED,
  /** The job's group has a rate limit. */
  RATED,
  /** A part of a graph of dependencies. */
  CHAINED,
  /** The producer cancels the job, before or while it executes. */
  CANCELLED,
  WORKFLOW,
  /** A part of a {@link #WORKFLOW}, which no producer submits. */
  STEP;

  public boolean hasKey() {
    return this == KEYED || this == REPLACING;
  }
}
