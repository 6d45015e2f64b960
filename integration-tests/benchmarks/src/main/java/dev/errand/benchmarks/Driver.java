package dev.errand.benchmarks;

import java.io.IOException;
import java.time.Duration;

/** One product's work in one round. Times are in nanoseconds. */
interface Driver extends AutoCloseable {
  int BATCH = 1_000;
  int CONCURRENCY = 100;
  Duration TIMEOUT = Duration.ofMinutes(10);

  /** Times the building and submitting of the runs, a batch at a time. */
  long submit(int runs) throws Exception;

  /** Times from the start of a worker until the server has recorded the last outcome. */
  long drain(int runs) throws Exception;

  /** Throws unless that many runs have succeeded. */
  void verify(int runs) throws Exception;

  /** Does an operation that not every product has. */
  default long[] answer(Request request) throws Exception {
    throw new IllegalArgumentException("No such operation: " + request);
  }

  @Override
  void close() throws IOException;
}
