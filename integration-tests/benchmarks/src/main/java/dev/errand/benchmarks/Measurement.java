package dev.errand.benchmarks;

import java.util.Locale;

/** One measurement of one round. */
record Measurement(String name, double value) {
  static Measurement rate(String what, int runs, long nanos) {
    return new Measurement(what + ", runs/s", runs * 1e9 / nanos);
  }

  /** At least three significant digits. */
  static String format(double value) {
    double size = Math.abs(value);
    int decimals = size >= 100 || size == 0 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3;
    return String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }

  @Override
  public String toString() {
    return name + ": " + format(value);
  }
}
