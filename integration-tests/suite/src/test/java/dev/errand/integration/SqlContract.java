package dev.errand.integration;

import dev.errand.spi.Database;
import dev.errand.testkit.contract.DatabaseContract;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The contract suite on a database that is thrown away afterwards. */
abstract class SqlContract extends DatabaseContract {
  @RegisterExtension static final FewerHistories HISTORIES = new FewerHistories(5);

  abstract String url();

  @Override
  protected Database backend() {
    return (Database) backendFor(url());
  }
}
