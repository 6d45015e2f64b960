package dev.errand.integration;

import dev.errand.servers.PostgresServers;

class PostgresContractTest extends SqlContract {
  @Override
  String url() {
    return PostgresServers.sharedUrl();
  }
}
