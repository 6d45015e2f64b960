package dev.errand.examples.nats;

import dev.errand.servers.NatsServers;
import dev.errand.servers.NeedsServer;
import dev.errand.spi.Broker;
import dev.errand.testkit.contract.PairingContract;
import dev.errand.testkit.contract.TransportContract;

/** Wake-ups need no stream, so these tests leave nothing on the server. */
@NeedsServer
class NatsPairingTest extends PairingContract {
  @Override
  protected Broker broker() {
    return TransportContract.brokerFor(NatsServers.sharedUrl());
  }
}
