package dev.errand.benchmarks;

/** One benchmark, with its default sizes. */
interface Scenario {
  /** What selects it on the command line. */
  String name();

  int defaultRuns();

  default int defaultWarmups() {
    return 3;
  }

  default int defaultRounds() {
    return 5;
  }

  /** Throws unless every outcome was recorded. */
  Table run(Harness harness, int runs) throws Exception;
}
