package dev.errand.dashboard.internal;

import dev.errand.BackendException;
import dev.errand.RunEvent.Kind;
import dev.errand.admin.Latencies;
import dev.errand.admin.Measurements;
import dev.errand.admin.Measurements.Series;
import dev.errand.admin.QueueInfo;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** One scrape, in the text format of Prometheus. */
public final class PrometheusScrape {
  /** The media type of the text. */
  public static final String MEDIA_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

  /** A scrape matters most in an outage, so it gives up on the backend long before it times out. */
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(3);

  private final List<MetricSnapshot> metrics = new ArrayList<>();
  private final Measurements measured;

  private PrometheusScrape(Measurements measured) {
    this.measured = measured;
  }

  /** Returns the text. {@code disruptions} counts the outages that no worker has counted. */
  public static byte[] write(Measurements measured, SharedRead<Gauges> gauges, long disruptions)
      throws IOException {
    PrometheusScrape scrape = new PrometheusScrape(measured);
    scrape.runs();
    scrape.attempts();
    scrape.troubles(disruptions);
    boolean up = true;
    try {
      scrape.namespace(gauges.get(READ_TIMEOUT));
    } catch (BackendException e) {
      up = false;
    }
    scrape.gauge("backend_up", "Whether the backend answered for this scrape.", up ? 1 : 0);
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(scrape.metrics));
    return text.toByteArray();
  }

  private void runs() {
    events("submitted", Kind.ACCEPTED, "Calls that were accepted as new runs.");
    events("duplicate", Kind.DUPLICATE, "Calls whose key another run held.");
    events("replaced", Kind.REPLACED, "Calls that took the place of an earlier one.");
    events("dropped", Kind.DROPPED, "Calls that a limit dropped.");
    events("struck", Kind.STRUCK, "Calls that a strike refused.");
    events("started", Kind.STARTED, "Attempts that began.");
    events("retried", Kind.RETRYING, "Attempts that failed, and were not the last.");
    events("handed_back", Kind.HANDED_BACK, "Claims that went back with no attempt used.");
    events("worker_lost", Kind.WORKER_LOST, "Runs taken back from an expired lease.");
    events("succeeded", Kind.SUCCEEDED, "Runs whose result was recorded.");
    events("failed", Kind.FAILED, "Runs that became dead letters.");
    events("cancelled", Kind.CANCELLED, "Runs that were cancelled.");
    events("replayed", Kind.REPLAYED, "Dead letters that were reopened.");
  }

  private void attempts() {
    GaugeSnapshot.Builder running =
        GaugeSnapshot.builder().name("errand_attempts_running").help("Attempts executing now.");
    measured.series().forEach(each -> running.dataPoint(gaugePoint(labels(each), each.running())));
    metrics.add(running.build());
    histogram("attempt_duration_seconds", "Time in the handler.", Series::duration);
    histogram("attempt_lateness_seconds", "Time from being due to starting.", Series::lateness);
  }

  private void troubles(long disruptions) {
    counter(
        "backend_disruptions",
        "Times that the backend stopped answering.",
        disruptions + troubleCount("backend_disruptions"));
    counter("backend_errors", "Failed requests of workers.", troubleCount("backend_errors"));
    counter("worker_lost_runs", "Runs that a worker no longer held.", troubleCount("lost_runs"));
    counter(
        "worker_discarded_outcomes",
        "Outcomes that came too late to be recorded.",
        troubleCount("discarded_outcomes"));
    counter(
        "worker_ignored_interrupts",
        "Handlers that went on after an interrupt.",
        troubleCount("ignored_interrupts"));
  }

  private void namespace(Gauges now) {
    queues(now, "queue_depth", "Runs that are ready for a worker.", QueueInfo::queued);
    queues(now, "schedule_depth", "Runs that are due later.", QueueInfo::scheduled);
    queues(now, "waiting_depth", "Runs held by a limit, dependency or key.", QueueInfo::waiting);
    queues(now, "queue_running", "Runs that workers hold.", QueueInfo::running);
    queues(now, "queue_paused", "Whether the queue is paused.", queue -> queue.paused() ? 1 : 0);
    gauge("dead_letter_depth", "Dead letters.", now.deadLetters());
    gauge("strikes_in_force", "Strikes in force.", now.strikes());
    gauge("schedules", "Stored schedules.", now.schedules());
    gauge("workers", "Workers with a live lease.", now.workers().size());
  }

  private long troubleCount(String name) {
    return measured.troubles().getOrDefault(name, 0L);
  }

  private void events(String name, Kind kind, String help) {
    CounterSnapshot.Builder counter =
        CounterSnapshot.builder().name("errand_runs_" + name).help(help);
    for (Series each : measured.series()) {
      counter.dataPoint(counterPoint(labels(each), each.events().getOrDefault(kind, 0L)));
    }
    metrics.add(counter.build());
  }

  private void histogram(String name, String help, Function<Series, Latencies> which) {
    HistogramSnapshot.Builder histogram =
        HistogramSnapshot.builder().name("errand_" + name).help(help);
    for (Series each : measured.series()) {
      Latencies periods = which.apply(each);
      ClassicHistogramBuckets.Builder buckets = ClassicHistogramBuckets.builder();
      periods.buckets().forEach(buckets::bucket);
      histogram.dataPoint(
          HistogramDataPointSnapshot.builder()
              .labels(labels(each))
              .classicHistogramBuckets(buckets.build())
              .sum(periods.seconds())
              .build());
    }
    metrics.add(histogram.build());
  }

  private void queues(Gauges now, String name, String help, ToLongFunction<QueueInfo> value) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name("errand_" + name).help(help);
    for (QueueInfo queue : now.queues()) {
      gauge.dataPoint(gaugePoint(Labels.of("queue", queue.name()), value.applyAsLong(queue)));
    }
    metrics.add(gauge.build());
  }

  private void gauge(String name, String help, long value) {
    metrics.add(
        GaugeSnapshot.builder()
            .name("errand_" + name)
            .help(help)
            .dataPoint(gaugePoint(Labels.EMPTY, value))
            .build());
  }

  private void counter(String name, String help, long value) {
    metrics.add(
        CounterSnapshot.builder()
            .name("errand_" + name)
            .help(help)
            .dataPoint(counterPoint(Labels.EMPTY, value))
            .build());
  }

  private static GaugeDataPointSnapshot gaugePoint(Labels labels, long value) {
    return GaugeDataPointSnapshot.builder().labels(labels).value((double) value).build();
  }

  private static CounterDataPointSnapshot counterPoint(Labels labels, long value) {
    return CounterDataPointSnapshot.builder().labels(labels).value((double) value).build();
  }

  private static Labels labels(Series series) {
    return Labels.of("task", series.task(), "queue", series.queue());
  }
}
