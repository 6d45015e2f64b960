package dev.errand;

/**
 * Something that a backend may lack. {@link Errand#supports} says whether it has it. Using one that
 * it lacks throws {@link ErrandException}. Later releases may add features.
 */
public enum Feature {
  /** Awaiting, watching, finding and cancelling a run by its id, and reading its status. */
  RESULTS,
  /** {@link Call#key}. */
  KEYS,
  /** {@link Task#withLimit}. */
  LIMITS,
  /** {@link Call#dependsOn}. */
  DEPENDENCIES,
  /** Workflows. */
  WORKFLOWS,
  /** {@link Schedules}. */
  SCHEDULES,
  /** {@link Errand#documents}, and what is kept there or beside them: webhooks and strikes. */
  DOCUMENTS,
  /** Listing runs, and {@link Admin#explain}. */
  INSPECTION,
  /** Pausing, bounding and clearing queues. */
  QUEUE_CONTROL,
  /** {@link Admin#history}. */
  HISTORY,
  /** Submitting inside the application's JDBC transaction. */
  TRANSACTIONS
}
