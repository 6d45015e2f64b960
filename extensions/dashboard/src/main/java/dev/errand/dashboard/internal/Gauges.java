package dev.errand.dashboard.internal;

import dev.errand.Errand;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.WorkerInfo;
import java.util.List;

/** The namespace's queues, workers and counts at one moment. */
public record Gauges(
    List<QueueInfo> queues,
    long deadLetters,
    List<WorkerInfo> workers,
    int strikes,
    int schedules) {

  /** Asks the backend. */
  public static Gauges read(Errand errand) {
    return new Gauges(
        errand.admin().queues().list(),
        errand.admin().deadLetters().count(),
        errand.admin().workers(),
        errand.admin().strikes().list().size(),
        errand.schedules().list().size());
  }
}
