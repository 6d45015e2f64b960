package dev.errand.chaos.check;

import dev.errand.chaos.history.Entry;
import dev.errand.chaos.history.Entry.Sampled;
import dev.errand.chaos.history.Gauge;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * How one gauge of one process moved in a soak. The first quarter of its readings is the warm-up.
 *
 * @param process whose gauge it is
 * @param gauge what was read
 * @param early the median of the second quarter
 * @param late the median of the last quarter
 */
public record Trend(String process, Gauge gauge, long early, long late) {
  /** The trend of each gauge that was read. */
  public static List<Trend> of(List<Entry> entries) {
    Map<String, List<Sampled>> series =
        entries.stream()
            .filter(Sampled.class::isInstance)
            .map(Sampled.class::cast)
            .collect(
                Collectors.groupingBy(
                    sample -> sample.process() + " " + sample.gauge(),
                    TreeMap::new,
                    Collectors.toList()));
    return series.values().stream().map(Trend::ofSeries).toList();
  }

  public boolean isFlat() {
    return late - early <= gauge.allowedRise(early);
  }

  private static Trend ofSeries(List<Sampled> samples) {
    Sampled first = samples.get(0);
    return new Trend(first.process(), first.gauge(), median(samples, 1), median(samples, 3));
  }

  private static long median(List<Sampled> samples, int quarter) {
    int size = samples.size();
    long[] values =
        samples.subList(size * quarter / 4, size * (quarter + 1) / 4).stream()
            .mapToLong(Sampled::value)
            .sorted()
            .toArray();
    return values[values.length / 2];
  }
}
