package dev.errand.integration;

import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import dev.errand.spi.Backend;
import dev.errand.testkit.contract.BackendContract;
import org.junit.jupiter.api.extension.RegisterExtension;

@NeedsServer
class RabbitPostgresContractTest extends BackendContract {
  @RegisterExtension static final SharedRabbit RABBIT = new SharedRabbit();

  /** A history is the store's alone to answer, and PostgresContractTest plays more. */
  @RegisterExtension static final FewerHistories HISTORIES = new FewerHistories(2);

  @Override
  protected Backend backend() {
    return Errands.paired(RABBIT.broker(), backendFor(PostgresServers.sharedUrl()));
  }

  @Override
  protected void deleteNamespace(String namespace) {
    RABBIT.clean();
  }
}
