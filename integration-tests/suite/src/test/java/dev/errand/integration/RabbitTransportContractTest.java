package dev.errand.integration;

import dev.errand.servers.NeedsServer;
import dev.errand.spi.Broker;
import dev.errand.testkit.contract.TransportContract;
import org.junit.jupiter.api.extension.RegisterExtension;

@NeedsServer
class RabbitTransportContractTest extends TransportContract {
  @RegisterExtension static final SharedRabbit RABBIT = new SharedRabbit();

  @Override
  protected Broker broker() {
    return RABBIT.broker();
  }

  @Override
  protected void deleteNamespace(String namespace) {
    RABBIT.clean();
  }
}
