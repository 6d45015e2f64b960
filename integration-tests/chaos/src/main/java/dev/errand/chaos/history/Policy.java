package dev.errand.chaos.history;

import dev.errand.Retry;
import java.time.Duration;

/** The settings that the tasks have, and that the checker holds them to. */
public final class Policy {
  public static final Duration LEASE = Duration.ofSeconds(2);
  public static final Retry RETRY = Retry.fixed(Duration.ofMillis(200)).attempts(3);

  /** The chance that an attempt of a flaky job throws. */
  public static final double FAILURE_RATE = 0.3;

  /** The attempts at once in a group of {@link Kind#LIMITED} jobs. */
  public static final int MAX_CONCURRENCY = 2;

  /** The tokens that a group of {@link Kind#RATED} jobs gains in a second. */
  public static final int PER_SECOND = 10;

  /** The size of that bucket. */
  public static final int BURST = 2;

  /** The part of a workflow's job that gives its result. */
  public static final int LAST_STEP = 5;

  private Policy() {}
}
