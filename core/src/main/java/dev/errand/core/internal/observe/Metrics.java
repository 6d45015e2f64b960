package dev.errand.core.internal.observe;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.Counter;
import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.SlidingWindowReservoir;
import com.codahale.metrics.Timer;
import dev.errand.RunEvent;
import dev.errand.admin.Activity;
import dev.errand.admin.Measurements;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a client's metrics for exporters, for heartbeats, and in the application's registry if it
 * gave one. In the registry a task's name comes last in a metric's name, because it may contain
 * dots.
 */
public final class Metrics {
  /** Calls by name can use any number of task names, so names past this limit share one series. */
  private static final int MAX_TASKS = 1000;

  private static final int SAMPLES = 1024;

  private final @Nullable MetricRegistry registry;
  private final Map<String, Series> tasks = new ConcurrentHashMap<>();
  private final Map<String, Long> problems = new ConcurrentHashMap<>();
  private final LabelledMetrics labelledMetrics = new LabelledMetrics();
  private final RecentActivity recent;
  private volatile boolean exported;

  public Metrics(@Nullable MetricRegistry registry, LongSupplier clock) {
    this.registry = registry;
    this.recent = new RecentActivity(clock);
  }

  /** Whether anyone reads the counts that cost a request to the backend. */
  boolean isOn() {
    return registry != null || exported;
  }

  public Supplier<Measurements> export() {
    exported = true;
    return () -> new Measurements(labelledMetrics.read(), problems);
  }

  public Activity activity() {
    return recent.read();
  }

  /** Registers the task's metrics with the value zero. */
  public void declare(String task, String queue) {
    labelledMetrics.of(task, queue);
    if (registry != null) {
      series(registry, task);
    }
  }

  void count(RunEvent.Kind kind, String task, String queue) {
    labelledMetrics.of(task, queue).count(kind);
    recent.count(kind);
    if (registry != null) {
      requireNonNull(series(registry, task).events.get(kind)).inc();
    }
  }

  public void started(String task, String queue, long lateMillis) {
    long late = Math.max(0, lateMillis);
    LabelledMetrics.Series labelled = labelledMetrics.of(task, queue);
    labelled.running.incrementAndGet();
    labelled.lateness.add(late / 1e3);
    recent.started(late / 1e3);
    if (registry != null) {
      Series series = series(registry, task);
      series.running.inc();
      series.lateness.update(late, TimeUnit.MILLISECONDS);
    }
  }

  public void returned(String task, String queue, long nanos) {
    LabelledMetrics.Series labelled = labelledMetrics.of(task, queue);
    labelled.running.decrementAndGet();
    labelled.duration.add(nanos / 1e9);
    recent.returned(nanos / 1e9);
    if (registry != null) {
      Series series = series(registry, task);
      series.running.dec();
      series.duration.update(nanos, TimeUnit.NANOSECONDS);
    }
  }

  /** Counts something that went wrong in a worker. */
  public void countProblem(String name) {
    problems.merge(name, 1L, Long::sum);
    if (registry != null) {
      registry.counter("errand.workers." + name).inc();
    }
  }

  private Series series(MetricRegistry into, String task) {
    Series series = tasks.get(task);
    return series != null
        ? series
        : tasks.computeIfAbsent(
            tasks.size() < MAX_TASKS ? task : "(other)", name -> new Series(into, name));
  }

  private static final class Series {
    final Map<RunEvent.Kind, Counter> events = new EnumMap<>(RunEvent.Kind.class);
    final Counter running;
    final Timer duration;
    final Timer lateness;

    Series(MetricRegistry registry, String task) {
      for (RunEvent.Kind kind : RunEvent.Kind.values()) {
        events.put(kind, registry.counter("errand.runs." + metricName(kind) + "." + task));
      }
      running = registry.counter("errand.attempts.running." + task);
      duration = registry.timer("errand.attempts.duration." + task, Series::newTimer);
      lateness = registry.timer("errand.attempts.lateness." + task, Series::newTimer);
    }

    private static String metricName(RunEvent.Kind kind) {
      return switch (kind) {
        case ACCEPTED -> "submitted";
        case RETRYING -> "retried";
        default -> kind.name().toLowerCase(Locale.ROOT);
      };
    }

    /** The default reservoir is a biased sample. This one is exact for the latest attempts. */
    private static Timer newTimer() {
      return new Timer(new SlidingWindowReservoir(SAMPLES));
    }
  }
}
