package dev.errand.benchmarks;

import java.util.List;
import java.util.Locale;

/** How many runs of a longer queue a worker handled before it had closed, and in what time. */
record PartialDrain(long nanos, int runs) {
  /** Fills the queue of a driver that is open, and drains about {@code timed} runs of it. */
  static PartialDrain drain(DriverProcess driver, int waiting, int timed) throws Exception {
    driver.ask("submit", waiting);
    long[] reply = driver.ask("drainFirst", timed);
    PartialDrain part = new PartialDrain(reply[0], (int) reply[1]);
    driver.ask("verifyFirst", part.runs());
    return part;
  }

  static String name(int waiting) {
    return String.format(Locale.ROOT, "%,d waiting", waiting);
  }

  List<Measurement> finish(DriverProcess driver) throws Exception {
    driver.ask("close");
    return List.of(Measurement.rate("drain", runs, nanos));
  }
}
