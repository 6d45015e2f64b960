package dev.errand.integration;

import dev.errand.servers.MariaDbServers;
import dev.errand.servers.NeedsServer;

@NeedsServer
class MariaDbContractTest extends SqlContract {
  @Override
  String url() {
    return MariaDbServers.sharedUrl();
  }
}
