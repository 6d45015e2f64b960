package dev.errand.benchmarks;

/** A private server on loopback, which lasts for one scenario. */
interface Server extends AutoCloseable {
  /** The server's name and version. */
  String version() throws Exception;

  /** Removes what a round has left. */
  void empty() throws Exception;

  @Override
  void close();
}
