package dev.errand.admin;

import dev.errand.RunEvent;
import java.util.List;
import java.util.Map;

/**
 * The metrics of one client and its workers since it connected, for an exporter. Get them from
 * {@code Errands.measurements}. They are the metrics that {@code Errands.Builder.metrics} puts in a
 * Dropwizard registry, with the labels and histogram buckets that a registry cannot hold.
 *
 * @param series one for each task and queue; past 1,000, the rest share the name {@code (other)}
 * @param troubles counts of problems in workers, by the last part of the metric's name in the
 *     registry, such as {@code backend_errors}
 */
public record Measurements(List<Series> series, Map<String, Long> troubles) {
  /** Copies the collections. */
  public Measurements {
    series = List.copyOf(series);
    troubles = Map.copyOf(troubles);
  }

  /**
   * The metrics of one task on one queue.
   *
   * @param task the name of the task
   * @param queue the name of the queue
   * @param events the number of events of each kind
   * @param running the attempts that are executing now
   * @param duration the time in handlers and their middleware, with every bucket
   * @param lateness the time from being due to starting, with every bucket
   */
  public record Series(
      String task,
      String queue,
      Map<RunEvent.Kind, Long> events,
      long running,
      Latencies duration,
      Latencies lateness) {
    /** Copies the map. */
    public Series {
      events = Map.copyOf(events);
    }
  }
}
