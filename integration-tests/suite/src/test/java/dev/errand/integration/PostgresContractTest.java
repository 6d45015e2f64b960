package dev.errand.integration;

import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;

@NeedsServer
class PostgresContractTest extends SqlContract {
  @Override
  String url() {
    return PostgresServers.sharedUrl();
  }
}
