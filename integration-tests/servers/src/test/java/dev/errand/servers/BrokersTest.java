package dev.errand.servers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.MessageProperties;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.ConnectException;
import java.net.Socket;
import java.util.Map;
import org.junit.jupiter.api.Test;

@NeedsServer
class BrokersTest {
  @Test
  void rabbitKeepsAConfirmedMessageThroughACrash() throws Exception {
    try (RabbitProcess server = RabbitProcess.start(Map.of("channel_max", "77"))) {
      ConnectionFactory factory = new ConnectionFactory();
      factory.setUri(server.url());
      try (Connection connection = factory.newConnection()) {
        assertThat(connection.getChannelMax()).isEqualTo(77);
        Channel channel = connection.createChannel();
        channel.confirmSelect();
        channel.queueDeclare("notes", true, false, false, Map.of("x-queue-type", "quorum"));
        server.saveQueueNames();
        channel.basicPublish("", "notes", MessageProperties.PERSISTENT_BASIC, new byte[] {7});
        channel.waitForConfirmsOrDie(60_000);
      }

      server.kill();
      assertThatThrownBy(factory::newConnection).isInstanceOf(ConnectException.class);
      server.restart();

      assertThat(server.ctl("list_queues", "name", "--no-table-headers")).isEqualTo("notes\n");
      try (Connection connection = factory.newConnection()) {
        assertThat(connection.createChannel().basicGet("notes", true).getBody()).containsExactly(7);
      }
    }
  }

  @Test
  void natsComesBackWithJetStreamOnItsPort() throws IOException {
    try (NatsProcess server = NatsProcess.start()) {
      server.kill();
      assertThatThrownBy(() -> greeting(server.port())).isInstanceOf(ConnectException.class);
      server.restart();
      assertThat(greeting(server.port())).contains("\"jetstream\":true");
    }
  }

  private static String greeting(int port) throws IOException {
    try (Socket socket = new Socket(Ports.loopback(), port)) {
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
  }
}
