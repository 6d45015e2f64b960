package dev.errand.servers;

import java.util.Map;

/**
 * The NATS with JetStream that a JVM's tests share. A test that disturbs its server starts a {@link
 * NatsProcess}.
 */
public final class NatsServers {
  private static final SharedServer SERVER =
      new SharedServer(
          "ERRAND_TEST_NATS_URL", NatsServers::startContainer, () -> NatsProcess.start().url());

  private NatsServers() {}

  /**
   * The URL in {@code ERRAND_TEST_NATS_URL}; else that of a container, where Docker answers; else
   * that of a private process. Others use the server too, so keep to a namespace of your own.
   *
   * @throws IllegalStateException if there is no way to get a server
   */
  public static String sharedUrl() {
    return SERVER.url();
  }

  private static String startContainer() {
    return "nats://"
        + Containers.start("nats:2.9-alpine", 4222, NatsProcess.READY, Map.of(), "--jetstream");
  }
}
