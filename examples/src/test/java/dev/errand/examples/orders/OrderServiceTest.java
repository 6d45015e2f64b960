package dev.errand.examples.orders;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.examples.Program;
import dev.errand.examples.orders.OrderTable.State;
import dev.errand.jdbc.JdbcStore;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsServer
class OrderServiceTest {
  private static final Order ADA = new Order("1", "ada@example.com", 4_200);

  private final HikariDataSource pool = new HikariDataSource();
  private final List<String> charges = new CopyOnWriteArrayList<>();
  private final List<Order> receipts = new CopyOnWriteArrayList<>();
  private Errand errand;

  @BeforeEach
  void connect() throws SQLException {
    pool.setJdbcUrl(PostgresServers.newDatabase());
    errand = Errands.builder().backend(JdbcStore.of(pool)).connect();
    try (Connection connection = pool.getConnection()) {
      OrderTable.create(connection);
    }
  }

  @AfterEach
  void disconnect() {
    errand.close();
    pool.close();
  }

  @Test
  void rollbackTakesTheRunWithTheRow() throws Exception {
    OrderService service = new OrderService(pool, errand, (key, cents) -> charges.add(key));

    assertThatThrownBy(() -> service.place(List.of(ADA, new Order("2", "bob@example.com", -1))))
        .isInstanceOf(SQLException.class);
    service.startWorker(receipts::add).runUntilEmpty();

    assertThat(state(ADA)).isEmpty();
    assertThat(errand.find(OrderService.CHARGE, ADA.id())).isEmpty();
    assertThat(charges).isEmpty();
  }

  @Test
  void orderPlacedTwiceIsChargedUnderOneKeyThroughAnOutage() throws Exception {
    Payments downAtFirst =
        (key, cents) -> {
          charges.add(key);
          if (charges.size() == 1) {
            throw new IOException("The provider is down.");
          }
          return true;
        };
    OrderService service = new OrderService(pool, errand, downAtFirst);

    service.place(List.of(ADA));
    service.startWorker(receipts::add).runUntilEmpty();
    service.place(List.of(ADA));
    service.startWorker(receipts::add).runUntilEmpty();

    String runId = errand.find(OrderService.CHARGE, ADA.id()).orElseThrow().id();
    assertThat(charges).containsExactly(runId, runId);
    assertThat(state(ADA)).contains(State.PAID);
    assertThat(receipts).containsExactly(ADA);
  }

  @Test
  void shopMailsAReceiptOnlyForThePaidOrder(@TempDir Path directory) throws Exception {
    assertThat(Program.run(directory, Shop.class, List.of(pool.getJdbcUrl())))
        .containsExactly("receipt to ada@example.com", "A-1 PAID", "A-2 DECLINED");
  }

  private Optional<State> state(Order order) throws SQLException {
    try (Connection connection = pool.getConnection()) {
      return OrderTable.state(connection, order.id());
    }
  }
}
