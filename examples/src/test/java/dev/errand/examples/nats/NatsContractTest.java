package dev.errand.examples.nats;

import dev.errand.servers.NatsServers;
import dev.errand.servers.NeedsServer;
import dev.errand.spi.Broker;
import dev.errand.testkit.contract.TransportContract;
import io.nats.client.Connection;
import io.nats.client.JetStreamApiException;
import io.nats.client.JetStreamManagement;
import io.nats.client.Nats;
import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

@NeedsServer
class NatsContractTest extends TransportContract {
  private static Connection nats;

  @BeforeAll
  static void connect() throws Exception {
    nats = Nats.connect(NatsServers.sharedUrl());
  }

  @AfterAll
  static void disconnect() throws InterruptedException {
    nats.close();
  }

  @Override
  protected Broker broker() {
    return brokerFor(NatsServers.sharedUrl());
  }

  /** The server's max_payload is 1 MiB unless it is raised, and it counts the headers too. */
  @Override
  protected int largestBody() {
    return (int) Math.min(super.largestBody(), nats.getMaxPayload() - 1024);
  }

  @Override
  protected void deleteNamespace(String namespace) {
    try {
      JetStreamManagement streams = nats.jetStreamManagement();
      if (streams.getStreamNames().contains("errand-" + namespace)) {
        streams.deleteStream("errand-" + namespace);
      }
    } catch (IOException | JetStreamApiException e) {
      throw new IllegalStateException(e);
    }
  }
}
