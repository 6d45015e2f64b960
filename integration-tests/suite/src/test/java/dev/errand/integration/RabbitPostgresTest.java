package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.Stage;
import com.google.inject.util.Modules;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandCustomizer;
import dev.errand.guice.ErrandModule;
import dev.errand.jdbc.JdbcStoreModule;
import dev.errand.memory.MemoryModule;
import dev.errand.rabbitmq.RabbitMqModule;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import dev.errand.servers.RabbitServers;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.UUID;
import org.junit.jupiter.api.Test;

@NeedsServer
class RabbitPostgresTest {
  private final String namespace = "paired-" + UUID.randomUUID();
  private final Module app =
      Modules.combine(
          new ErrandModule(),
          new RabbitMqModule(RabbitServers.sharedUrl()),
          new JdbcStoreModule(PostgresServers.sharedUrl()),
          binder -> binder.bind(ErrandCustomizer.class).toInstance(it -> it.namespace(namespace)));

  @Test
  void aRunSubmittedInATransactionExecutesIfAndOnlyIfThatCommits() throws Exception {
    Injector injector = Guice.createInjector(Stage.PRODUCTION, app);
    try (Errand client = injector.getInstance(Errand.class);
        Errand other = connect();
        Connection transaction = DriverManager.getConnection(PostgresServers.sharedUrl())) {
      Work.doubler(other).start();
      transaction.setAutoCommit(false);

      client.submit(transaction, DOUBLE.call(1).key("rolled back"));
      transaction.rollback();
      Run<Integer> run = client.submit(transaction, DOUBLE.call(2));
      transaction.commit();

      assertThat(run.await(PATIENCE)).isEqualTo(4);
      assertThat(other.find(DOUBLE, "rolled back")).isEmpty();
    } finally {
      try (com.rabbitmq.client.Connection rabbit =
          SharedRabbit.connect(RabbitServers.sharedUrl())) {
        rabbit.createChannel().exchangeDelete("errand." + namespace);
      }
    }
  }

  @Test
  void memoryOverridesBothModules() {
    Injector injector = Guice.createInjector(Modules.override(app).with(new MemoryModule()));
    try (Errand errand = injector.getInstance(Errand.class);
        Errand database =
            Errands.builder().url(PostgresServers.sharedUrl()).namespace(namespace).connect()) {
      String id = errand.submit(DOUBLE.call(1)).id();

      assertThat(errand.findById(DOUBLE, id)).isPresent();
      assertThat(database.findById(DOUBLE, id)).isEmpty();
    }
  }

  private Errand connect() {
    return Errands.builder()
        .url(RabbitServers.sharedUrl())
        .store(PostgresServers.sharedUrl())
        .namespace(namespace)
        .connect();
  }
}
