package dev.errand.servers;

import java.util.Map;

/**
 * The RabbitMQ that a JVM's tests share. A test that disturbs its server starts a {@link
 * RabbitProcess}.
 */
public final class RabbitServers {
  private static final SharedServer SERVER =
      new SharedServer(
          "ERRAND_TEST_RABBITMQ_URL",
          RabbitServers::startContainer,
          () -> RabbitProcess.start().url());

  private RabbitServers() {}

  /**
   * The URL in {@code ERRAND_TEST_RABBITMQ_URL}; else that of a container, where Docker answers;
   * else that of a private process. Others use the server too, so keep to a namespace of your own.
   *
   * @throws IllegalStateException if there is no way to get a server
   */
  public static String sharedUrl() {
    return SERVER.url();
  }

  private static String startContainer() {
    String address =
        Containers.start(
            "rabbitmq:3.10-alpine",
            5672,
            RabbitProcess.READY,
            Map.of("RABBITMQ_DEFAULT_USER", Login.USER, "RABBITMQ_DEFAULT_PASS", Login.PASSWORD));
    return "amqp://" + Login.USER + ":" + Login.PASSWORD + "@" + address;
  }
}
