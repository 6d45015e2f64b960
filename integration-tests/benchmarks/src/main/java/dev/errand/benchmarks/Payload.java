package dev.errand.benchmarks;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** About 80 bytes as JSON. It is serializable for db-scheduler's default settings. */
record Payload(int number, String tenant, String note) implements Serializable {
  private static final int TENANTS = 1_000;
  private static final String NOTE = "x".repeat(40);

  static Payload of(int number) {
    return of(number, TENANTS);
  }

  static Payload of(int number, int tenants) {
    return new Payload(number, "tenant-" + number % tenants, NOTE);
  }

  /** Numbered from 0. Each batch is built when it is reached. */
  static Iterable<List<Payload>> batches(int runs) {
    return batches(runs, TENANTS);
  }

  static Iterable<List<Payload>> batches(int runs, int tenants) {
    return () ->
        IntStream.iterate(0, from -> from < runs, from -> from + Driver.BATCH)
            .mapToObj(
                from ->
                    IntStream.range(from, Math.min(runs, from + Driver.BATCH))
                        .mapToObj(number -> of(number, tenants))
                        .toList())
            .iterator();
  }
}
