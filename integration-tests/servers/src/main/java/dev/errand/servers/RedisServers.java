package dev.errand.servers;

import java.util.Map;

/**
 * The Redis that a JVM's tests share. A test that disturbs its server starts a {@link
 * RedisProcess}.
 */
public final class RedisServers {
  private static final SharedServer SERVER =
      new SharedServer(
          "ERRAND_TEST_REDIS_URL", RedisServers::startContainer, () -> RedisProcess.start().url());

  private RedisServers() {}

  /**
   * The URL in {@code ERRAND_TEST_REDIS_URL}; else that of a container, where Docker answers; else
   * that of a private process. Others use the server too, so keep to a namespace of your own.
   *
   * @throws IllegalStateException if there is no way to get a server
   */
  public static String sharedUrl() {
    return SERVER.url();
  }

  private static String startContainer() {
    return "redis://"
        + Containers.start(
            "redis:7.0-alpine",
            6379,
            "Ready to accept connections",
            Map.of(),
            "redis-server",
            "--save",
            "");
  }
}
