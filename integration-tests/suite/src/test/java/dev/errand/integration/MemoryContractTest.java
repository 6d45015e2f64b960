package dev.errand.integration;

import dev.errand.spi.Database;
import dev.errand.testkit.contract.DatabaseContract;

class MemoryContractTest extends DatabaseContract {
  @Override
  protected Database backend() {
    return (Database) backendFor("memory://");
  }
}
