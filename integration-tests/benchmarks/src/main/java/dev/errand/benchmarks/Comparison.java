package dev.errand.benchmarks;

import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One measurement of two contenders, over all rounds.
 *
 * @param name the figure's name
 * @param subject the first contender's median
 * @param baseline the second's
 * @param ratios of the ratio within each round
 * @param values of the first contender's rounds
 */
record Comparison(
    String name,
    double subject,
    double baseline,
    DoubleSummaryStatistics ratios,
    DoubleSummaryStatistics values) {
  static Comparison of(Series subject, Series baseline, int figure) {
    double[] over = subject.values(figure);
    double[] under = baseline.values(figure);
    return new Comparison(
        subject.rounds().get(0).get(figure).name(),
        subject.median(figure),
        baseline.median(figure),
        IntStream.range(0, over.length).mapToDouble(r -> over[r] / under[r]).summaryStatistics(),
        DoubleStream.of(over).summaryStatistics());
  }

  double ratio() {
    return subject / baseline;
  }

  /** Empty where the baseline was 0. */
  static String format(double ratio) {
    return Double.isFinite(ratio)
        ? String.format(Locale.ROOT, ratio > 0 && ratio < 0.1 ? "%.4f" : "%.2f", ratio)
        : "";
  }

  String ratioRange() {
    return Double.isFinite(ratios.getSum())
        ? format(ratios.getMin()) + "-" + format(ratios.getMax())
        : "";
  }
}
