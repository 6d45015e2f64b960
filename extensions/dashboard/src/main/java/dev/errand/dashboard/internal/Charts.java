package dev.errand.dashboard.internal;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.admin.Activity;
import dev.errand.admin.Latencies;
import dev.errand.admin.WorkerInfo;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The last hour of the whole namespace, added up from what heartbeats carry. Each heartbeat repeats
 * its client's last minutes, so a slice is counted once: when it is finished, or its client is
 * gone. Times are in seconds since the epoch.
 */
public final class Charts {
  private static final long SLICE = Activity.SLICE.toSeconds();
  private static final long HOUR = 3600;
  private static final long POINTS = 60;

  /** How far back a heartbeat is sure to reach. */
  private static final long HEARTBEAT_SPAN = 175;

  /**
   * How long the chart waits for a client's next heartbeat before it goes on without that client.
   */
  private static final long MAX_LAG = 15;

  private final InstantSource clock;
  private final NavigableMap<Long, Counts> slices = new TreeMap<>();
  private final Map<String, Client> clients = new HashMap<>();
  private long readAt;
  private long until;

  /** The clock should agree with those of the workers to within a few seconds. */
  public Charts(InstantSource clock) {
    this.clock = clock;
  }

  /** The data points for a range of time. */
  public record Chart(
      @JsonPropertyDescription("Oldest first.") List<Point> points,
      @JsonPropertyDescription("The sum of the points.") Sum total) {}

  record Point(
      @JsonPropertyDescription("The end of the period.") Instant at,
      @JsonPropertyDescription("Absent if this server knows nothing of the period.")
          Optional<Sum> sum) {}

  record Sum(
      @JsonPropertyDescription("The time that the counts cover.") long seconds,
      long succeeded,
      long failed,
      long retried,
      Optional<Percentiles> duration,
      Optional<Percentiles> lateness) {}

  record Percentiles(
      @JsonPropertyDescription("In seconds, estimated from buckets.") double p50, double p95) {
    static Optional<Percentiles> of(Latencies periods) {
      return periods.count() == 0
          ? Optional.empty()
          : Optional.of(
              new Percentiles(
                  periods.quantile(0.5).orElseThrow(), periods.quantile(0.95).orElseThrow()));
    }
  }

  /** Adds what the heartbeats of these live workers report. */
  public synchronized void read(List<WorkerInfo> workers) {
    long now = clock.instant().getEpochSecond();
    Map<String, Activity> reports =
        workers.stream()
            .flatMap(worker -> Optional.ofNullable(worker.activity()).stream())
            .collect(
                Collectors.toMap(
                    Activity::client, each -> each, (a, b) -> a.at().isAfter(b.at()) ? a : b));
    until = floor(now, SLICE);
    for (Activity report : reports.values()) {
      long finished = floor(report.at().getEpochSecond(), SLICE);
      clients.computeIfAbsent(report.client(), any -> new Client()).take(report, finished, now);
      until = Math.min(until, Math.max(finished, floor(now - MAX_LAG, SLICE)));
    }
    clients.forEach(
        (name, client) -> {
          if (!reports.containsKey(name)) {
            client.count(Long.MAX_VALUE);
          }
        });
    clients.values().removeIf(client -> now - client.seenAt > 2 * HEARTBEAT_SPAN);
    markIdleSlices(workers, now);
    slices.headMap(now - HOUR - 60).clear();
    slices.tailMap(now + HOUR).clear();
  }

  /** The latest minutes, in about 60 points. */
  public synchronized Chart last(int minutes) {
    long step = Math.max(SLICE, floor(minutes * 60L / POINTS, SLICE));
    long end = readAt == 0 ? floor(clock.instant().getEpochSecond(), SLICE) : until;
    List<Point> points = new ArrayList<>();
    long first = floor(end - minutes * 60L, step);
    for (long from = first; from < end; from += step) {
      long to = Math.min(end, from + step);
      Sum sum = sum(from, to);
      points.add(
          new Point(Instant.ofEpochSecond(to), Optional.of(sum).filter(any -> sum.seconds > 0)));
    }
    return new Chart(points, sum(first, end));
  }

  /** Stores empty slices, to tell a time in which nothing happened from one with no data. */
  private void markIdleSlices(List<WorkerInfo> workers, long now) {
    long from = now - readAt < HEARTBEAT_SPAN ? readAt : now;
    for (WorkerInfo worker : workers) {
      from = Math.min(from, Math.max(now - HEARTBEAT_SPAN, worker.startedAt().getEpochSecond()));
    }
    for (long start = floor(from, SLICE); start <= now; start += SLICE) {
      slices.putIfAbsent(start, Counts.NONE);
    }
    readAt = now;
  }

  private Sum sum(long from, long to) {
    Map<Long, Counts> known = slices.subMap(from, to);
    Counts all = known.values().stream().reduce(Counts.NONE, Counts::plus);
    return new Sum(
        known.size() * SLICE,
        all.succeeded,
        all.failed,
        all.retried,
        Percentiles.of(all.duration),
        Percentiles.of(all.lateness));
  }

  private static long floor(long seconds, long step) {
    return Math.floorDiv(seconds, step) * step;
  }

  private record Counts(
      long succeeded, long failed, long retried, Latencies duration, Latencies lateness) {
    static final Counts NONE = new Counts(0, 0, 0, Latencies.NONE, Latencies.NONE);

    static Counts of(Activity.Slice slice) {
      return new Counts(
          slice.succeeded(), slice.failed(), slice.retried(), slice.duration(), slice.lateness());
    }

    Counts plus(Counts other) {
      return new Counts(
          succeeded + other.succeeded,
          failed + other.failed,
          retried + other.retried,
          duration.plus(other.duration),
          lateness.plus(other.lateness));
    }
  }

  private final class Client {
    List<Activity.Slice> reported = List.of();
    long countedUntil = Long.MIN_VALUE;
    long seenAt;

    void take(Activity report, long finished, long now) {
      reported = report.slices();
      seenAt = now;
      count(finished);
    }

    void count(long before) {
      for (Activity.Slice slice : reported) {
        long start = slice.start().getEpochSecond();
        if (start >= countedUntil && start < before) {
          slices.merge(start, Counts.of(slice), Counts::plus);
          countedUntil = start + SLICE;
        }
      }
    }
  }
}
