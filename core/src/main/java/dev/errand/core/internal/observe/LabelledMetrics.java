package dev.errand.core.internal.observe;

import dev.errand.RunEvent;
import dev.errand.admin.Measurements;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** Keeps a series of metrics for each pair of task and queue. */
final class LabelledMetrics {
  /** Calls can use any number of names, so pairs past this limit share one series. */
  private static final int MAX_SERIES = 1000;

  private static final Labels OTHER = new Labels("(other)", "(other)");

  private final Map<Labels, Series> series = new ConcurrentHashMap<>();

  Series of(String task, String queue) {
    Labels labels = new Labels(task, queue);
    Series known = series.get(labels);
    return known != null
        ? known
        : series.computeIfAbsent(series.size() < MAX_SERIES ? labels : OTHER, any -> new Series());
  }

  List<Measurements.Series> read() {
    return series.entrySet().stream().map(each -> each.getValue().read(each.getKey())).toList();
  }

  private record Labels(String task, String queue) {}

  @SuppressWarnings("EnumOrdinal") // The ordinals never leave this class.
  static final class Series {
    final AtomicLong running = new AtomicLong();
    final LatencyHistogram duration = new LatencyHistogram();
    final LatencyHistogram lateness = new LatencyHistogram();
    private final AtomicLongArray events = new AtomicLongArray(RunEvent.Kind.values().length);

    void count(RunEvent.Kind kind) {
      events.incrementAndGet(kind.ordinal());
    }

    private Measurements.Series read(Labels labels) {
      Map<RunEvent.Kind, Long> counts = new EnumMap<>(RunEvent.Kind.class);
      for (RunEvent.Kind kind : RunEvent.Kind.values()) {
        counts.put(kind, events.get(kind.ordinal()));
      }
      return new Measurements.Series(
          labels.task, labels.queue, counts, running.get(), duration.all(), lateness.all());
    }
  }
}
