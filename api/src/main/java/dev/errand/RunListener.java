package dev.errand;

/**
 * Receives an event for each thing that one {@link Errand} and its workers do to a run. It does not
 * see what other clients do; to follow a run in any process, use {@link Run#watch}.
 *
 * <p>Events arrive after the fact, one at a time, on one of Errand's threads. An exception from a
 * listener is logged, and affects no run. If listeners fall 100,000 events behind, new ones are
 * dropped, with a warning.
 */
@FunctionalInterface
public interface RunListener {
  /** Handles one event. */
  void on(RunEvent event);
}
