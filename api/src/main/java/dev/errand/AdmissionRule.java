package dev.errand;

/**
 * Decides whether an attempt may start, for a condition that the built-in limits cannot express.
 * Add one with {@link Task#withAdmission}. A worker asks the rule before each attempt, on the
 * handler's thread, after the run has passed its limits.
 *
 * @param <P> the type of the payload
 */
@FunctionalInterface
public interface AdmissionRule<P> {
  /**
   * Decides whether this attempt runs, is postponed or is dropped.
   *
   * @throws Exception to fail the attempt, as a handler would
   */
  Admission admit(P payload, TaskContext context) throws Exception;
}
