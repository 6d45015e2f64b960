package dev.errand.integration;

class H2ContractTest extends SqlContract {
  @Override
  String url() {
    return "jdbc:h2:mem:contract;DB_CLOSE_DELAY=-1";
  }
}
