package dev.errand.integration;

import dev.errand.servers.MariaDbServers;

class MariaDbContractTest extends SqlContract {
  @Override
  String url() {
    return MariaDbServers.sharedUrl();
  }
}
