package dev.errand.integration;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.errand.servers.RabbitServers;
import dev.errand.spi.Broker;
import dev.errand.spi.Transport;
import dev.errand.testkit.contract.TransportContract;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The shared broker. AMQP cannot list queues, so this notes those to delete as they are used. */
final class SharedRabbit implements BeforeAllCallback, AfterAllCallback {
  private final Set<String> queues = ConcurrentHashMap.newKeySet();
  private final Set<String> exchanges = ConcurrentHashMap.newKeySet();
  private Connection connection;
  private Channel channel;
  private int depth;

  static Connection connect(String url) throws Exception {
    ConnectionFactory factory = new ConnectionFactory();
    factory.setUri(url);
    factory.setAutomaticRecoveryEnabled(false);
    return factory.newConnection();
  }

  /** Nested classes call this too. */
  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    if (depth++ == 0) {
      connection = connect(RabbitServers.sharedUrl());
      channel = connection.createChannel();
    }
  }

  @Override
  public void afterAll(ExtensionContext context) throws IOException {
    if (--depth == 0) {
      connection.close();
    }
  }

  Broker broker() {
    Broker broker = TransportContract.brokerFor(RabbitServers.sharedUrl());
    return namespace -> noting("errand." + namespace, broker.open(namespace));
  }

  /** Deletes all that has been used since the last call. */
  void clean() {
    try {
      for (String queue : queues) {
        channel.queueDelete(queue);
      }
      for (String exchange : exchanges) {
        channel.exchangeDelete(exchange);
      }
      queues.clear();
      exchanges.clear();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Transport noting(String prefix, Transport transport) {
    exchanges.add(prefix);
    return (Transport)
        Proxy.newProxyInstance(
            Transport.class.getClassLoader(),
            new Class<?>[] {Transport.class},
            (proxy, method, arguments) -> {
              switch (method.getName()) {
                case "send" -> ((List<?>) arguments[0]).forEach(each -> sent(prefix, each));
                case "receive" -> used(prefix, (String) arguments[0]);
                case "depth" -> used(prefix, Transport.DEAD_LETTERS);
                default -> {}
              }
              try {
                return method.invoke(transport, arguments);
              } catch (InvocationTargetException e) {
                throw e.getTargetException();
              }
            });
  }

  private void sent(String prefix, Object sent) {
    Transport.Message message = (Transport.Message) sent;
    used(prefix, message.queue());
    for (long ttl = 125; message.delay() > 0 && ttl < 2 * message.delay() + 250; ttl *= 2) {
      queues.add(prefix + ".delay." + ttl);
      exchanges.addAll(List.of(prefix + ".delay." + ttl, prefix + ".delay.start"));
    }
  }

  private void used(String prefix, String queue) {
    queues.addAll(List.of(prefix + "." + queue, prefix + "." + Transport.DEAD_LETTERS));
    exchanges.add(prefix + ".queues.made");
  }
}
