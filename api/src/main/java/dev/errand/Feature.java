package dev.errand;

/**
 * A capability that a backend may lack. Test for one with {@link Errand#supports}. Using a feature
 * that the backend lacks throws {@link ErrandException}. Later releases may add features.
 */
public enum Feature {
  /** Awaiting, watching, finding and cancelling a run by its id, and reading its status. */
  RESULTS,
  /** Unique runs, with {@link Call#key}. */
  KEYS,
  /** Concurrency limits, rate limits and the other rules of {@link Task#withLimit}. */
  LIMITS,
  /** Runs that wait for other runs, with {@link Call#dependsOn}. */
  DEPENDENCIES,
  /** Workflows. */
  WORKFLOWS,
  /** Recurring runs, with {@link Schedules}. */
  SCHEDULES,
  /**
   * {@link Errand#documents}, and the features that are stored as documents: webhooks and strikes.
   */
  DOCUMENTS,
  /** Listing runs, and {@link Admin#explain}. */
  INSPECTION,
  /** Pausing and clearing queues, and setting their maximum length and time to live. */
  QUEUE_CONTROL,
  /** The history of ended runs, in {@link Admin#history}. */
  HISTORY,
  /** Submitting inside the application's JDBC transaction. */
  TRANSACTIONS
}
