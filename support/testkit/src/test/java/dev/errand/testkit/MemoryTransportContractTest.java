package dev.errand.testkit;

import dev.errand.spi.Broker;
import dev.errand.testkit.contract.TransportContract;

class MemoryTransportContractTest extends TransportContract {
  @Override
  protected Broker broker() {
    return brokerFor("memory-transport://");
  }
}
