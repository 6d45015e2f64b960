package dev.errand.benchmarks;

import java.util.Arrays;
import java.util.List;

/** The rounds of one contender, each with the same figures in the same order. */
record Series(String contender, List<List<Measurement>> rounds) {
  double[] values(int figure) {
    return rounds.stream().mapToDouble(round -> round.get(figure).value()).toArray();
  }

  double median(int figure) {
    double[] sorted = Arrays.stream(values(figure)).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
