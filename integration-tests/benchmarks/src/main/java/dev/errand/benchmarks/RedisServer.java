package dev.errand.benchmarks;

import dev.errand.servers.RedisProcess;

/** The private Redis, and what it reports of itself. */
final class RedisServer implements Server {
  private final RedisProcess redis = RedisProcess.start();

  String url() {
    return redis.url();
  }

  @Override
  public String version() {
    return "Redis " + redis.info("redis_version");
  }

  /** Frees the memory before it returns, so that the next round does not pay for it. */
  @Override
  public void empty() {
    redis.call("FLUSHALL", "SYNC");
  }

  double cpuSeconds() {
    return Double.parseDouble(redis.info("used_cpu_user"))
        + Double.parseDouble(redis.info("used_cpu_sys"));
  }

  /** How often the server has read from a client. Asking adds the same number each time. */
  long reads() {
    return Long.parseLong(redis.info("total_reads_processed"));
  }

  /** The memory in use, less the buffers of connections. */
  long storedBytes() {
    return Long.parseLong(redis.info("used_memory"))
        - Long.parseLong(redis.info("mem_clients_normal"));
  }

  @Override
  public void close() {
    redis.close();
  }
}
