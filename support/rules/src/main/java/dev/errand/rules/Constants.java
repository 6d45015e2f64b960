package dev.errand.rules;

/**
 * The numbers of the rules. The Redis store has each under the same name in {@code
 * lib/constants.lua}, and {@code RulesConstantsTest} checks that the two agree. Times are in
 * milliseconds.
 */
final class Constants {
  /** The most runs that one operation recovers, expires or passes over while it claims. */
  static final int BUDGET = 500;

  /** The most scheduled runs that one operation enqueues, over all of a worker's queues. */
  static final int PROMOTION_BUDGET = 1000;

  /** The most dependents and children that one operation updates. */
  static final int PROPAGATION_BUDGET = 1000;

  /** The most runs past their retention that one operation deletes. */
  static final int SWEEP_BUDGET = 2000;

  /** The most waiting runs that one operation releases from gates. */
  static final int GATE_BUDGET = 2000;

  /** The most sessions with an expired lease that one operation recovers. */
  static final int SESSION_BUDGET = 10;

  /** The most run ids in one batch of endings. */
  static final int ENDINGS_PER_BATCH = 250;

  /** No further run is claimed once the calls in a reply reach this size. */
  static final int MAX_CLAIM_BYTES = 8 << 20;

  /** A larger part of a run goes to the overflow. */
  static final int MAX_INLINE_BYTES = 2048;

  /** How many of its latest errors a run keeps. */
  static final int ERRORS_KEPT = 10;

  /** A run that has lost this many workers may be what kills them, so it is claimed alone. */
  static final int LOSSES_BEFORE_QUARANTINE = 2;

  /** A run that has lost this many workers fails. */
  static final int LOSSES_BEFORE_DEAD_LETTER = 5;

  /** A queued run fails when no worker on its queue has known its task for this long. */
  static final long UNKNOWN_TASK_TIMEOUT = 3_600_000;

  /** Sweeping is never urgent, so it is put off for this long to gather a batch. */
  static final long SWEEP_DELAY = 1000;

  /** How long the record of a run is kept after its queue was purged. */
  static final long DISCARDED_RETENTION = 60_000;

  /** Room that is reserved and not claimed for this long becomes free for other wait queues. */
  static final long RESERVATION_TIMEOUT = 250;

  /** How long after its cool-down an unused circuit breaker remembers its failures. */
  static final long BREAKER_RETENTION = 86_400_000;

  /** The longest time that an unused token bucket is kept while it refills. */
  static final long MAX_BUCKET_RETENTION = 1L << 45;

  /** The room of a circuit breaker that lets all runs pass. */
  static final long UNLIMITED_ROOM = 1L << 40;

  /** Above every time, so that a priority and a time fit one score that a double holds exactly. */
  static final long TIME_RANGE = 1L << 48;

  /** Priorities go from 0 to this. */
  static final int MAX_PRIORITY = 9;

  // A lane's name is one of these letters and then its task. The letters are stored.
  static final String QUARANTINED_LANE = "a";
  static final String NORMAL_LANE = "t";

  // A child's score in its parent's index. The numbers are stored.
  static final long CHILD_OPEN = 0;
  static final long CHILD_ENDED = 1;

  private Constants() {}
}
