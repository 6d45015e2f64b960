package dev.errand.benchmarks;

import java.io.IOException;
import java.util.List;

/** The round that any driver can do: submit, drain and verify. */
final class Rates {
  private Rates() {}

  static List<Measurement> round(DriverProcess driver, int runs)
      throws IOException, InterruptedException {
    driver.ask("open");
    long submit = driver.ask("submit", runs)[0];
    long drain = driver.ask("drain", runs)[0];
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(
        Measurement.rate("submit", runs, submit), Measurement.rate("drain", runs, drain));
  }
}
