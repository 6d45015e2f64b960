package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Concurrency;
import dev.errand.Cooldown;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.RunExpiredException;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.jdbc.JdbcStore;
import dev.errand.servers.NeedsServer;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Submitting inside the application's own transaction. */
@ParameterizedClass
@EnumSource(SqlServer.class)
@NeedsServer
class SqlTransactionsTest {
  private static final Map<SqlServer, String> URLS = new EnumMap<>(SqlServer.class);

  private final String namespace = UUID.randomUUID().toString();
  private final String url;
  private final Errand errand;
  private final Connection first;
  private final Connection second;

  SqlTransactionsTest(SqlServer server) throws SQLException {
    url = URLS.computeIfAbsent(server, SqlServer::newDatabase);
    errand = connect();
    first = SqlServer.begin(url);
    second = SqlServer.begin(url);
  }

  @AfterEach
  void close() throws SQLException {
    try (errand;
        first;
        second) {
      first.rollback();
      second.rollback();
    }
  }

  @Test
  void runExistsFromTheCommitOnAndNotAfterARollback() throws Exception {
    Run<Integer> kept = errand.submit(first, DOUBLE.call(1).key("kept"));
    Run<Integer> undone = errand.submit(second, DOUBLE.call(2).key("undone"));
    assertThat(errand.find(DOUBLE, "kept")).isEmpty();
    assertThatThrownBy(kept::status).hasMessageContaining("has not committed");

    first.commit();
    second.rollback();

    assertThat(errand.find(DOUBLE, "kept").orElseThrow().id()).isEqualTo(kept.id());
    assertThat(errand.find(DOUBLE, "undone")).isEmpty();
    assertThatThrownBy(undone::status).isInstanceOf(RunExpiredException.class);
    assertThat(errand.admin().queues().get("default").length()).isEqualTo(1);
  }

  @Test
  void commitWakesAnIdleWorkerOfAnotherClient() throws Exception {
    try (Errand other = connect()) {
      CountDownLatch handled = new CountDownLatch(1200);
      other
          .worker()
          .handle(
              DOUBLE,
              (number, context) -> {
                handled.countDown();
                return 2 * number;
              })
          .start()
          .awaitIdle(PATIENCE);
      List<Run<Integer>> runs = errand.submitAll(first, calls(DOUBLE, 1200));

      first.commit();

      assertThat(handled.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
      assertDoubled(runs.subList(0, 5));
    }
  }

  @Test
  void openTransactionHoldsUpNeitherWorkersNorItsOwnKeyAndLimit() throws Exception {
    Task<Integer, Integer> limited = DOUBLE.withLimit(Concurrency.max(1));
    errand.worker().handle(limited, (number, context) -> 2 * number).start();
    Run<Integer> late = errand.submit(first, limited.call(1).key("k"));

    Run<Integer> overtaking = errand.submit(second, limited.call(2).key("k"));
    second.commit();
    assertThat(overtaking.await(PATIENCE)).isEqualTo(4);
    assertThat(errand.submit(limited.call(3).key("k")).await(PATIENCE)).isEqualTo(6);

    first.commit();
    assertThat(late.await(PATIENCE)).isEqualTo(2);
  }

  @Test
  void duplicateKeyIsNoErrorAndLeavesTheTransactionUsable() throws Exception {
    Run<Integer> holder = errand.submit(DOUBLE.call(1).key("held"));

    Run<Integer> duplicate = errand.submit(first, DOUBLE.call(2).key("held"));
    Run<Integer> own = errand.submit(first, DOUBLE.call(3).key("own"));
    Run<Integer> ownAgain = errand.submit(first, DOUBLE.call(4).key("own"));

    assertThat(List.of(duplicate, own, ownAgain))
        .extracting(Run::disposition)
        .containsExactly(Disposition.DUPLICATE, Disposition.ACCEPTED, Disposition.DUPLICATE);
    assertThat(List.of(duplicate.id(), ownAgain.id())).containsExactly(holder.id(), own.id());
    first.commit();
    doubler(errand).start();
    assertThat(List.of(duplicate.await(PATIENCE), ownAgain.await(PATIENCE))).containsExactly(2, 6);
  }

  @Test
  void racingTransactionsMakeOneRunThatBothHandlesAndADependentFollow() throws Exception {
    Task<Void, Integer> next = Task.of("next", Void.class, Integer.class);
    Run<Integer> loser = errand.submit(first, DOUBLE.call(1).key("k"));
    Run<Integer> dependent = errand.submit(first, next.call().dependsOn(loser));
    Run<Integer> winner = errand.submit(second, DOUBLE.call(2).key("k"));
    assertThat(loser.disposition()).isEqualTo(Disposition.ACCEPTED);

    second.commit();
    assertThat(winner.status().state()).isEqualTo(RunState.QUEUED);
    first.commit();
    assertThat(dependent.status().state()).isEqualTo(RunState.WAITING);
    doubler(errand).handle(next, (nothing, context) -> context.resultOf(DOUBLE) + 1).start();

    assertThat(loser.await(PATIENCE)).isEqualTo(4);
    assertThat(loser.disposition()).isEqualTo(Disposition.DUPLICATE);
    assertThat(loser.id()).isEqualTo(winner.id());
    assertThat(dependent.await(PATIENCE)).isEqualTo(5);
  }

  @Test
  void duplicateRunsAfterAllIfTheHolderEndsBeforeTheCommit() throws Exception {
    Run<Integer> holder = errand.submit(DOUBLE.call(1).key("k"));
    Run<Integer> run = errand.submit(first, DOUBLE.call(2).key("k"));
    doubler(errand).start();
    holder.await(PATIENCE);

    first.commit();

    assertThat(run.await(PATIENCE)).isEqualTo(4);
    assertThat(run.disposition()).isEqualTo(Disposition.ACCEPTED);
  }

  @Test
  void replacementAndCooldownApplyAtTheCommit() throws Exception {
    Task<Integer, Integer> cooled =
        Task.of("cooled", Integer.class, Integer.class).withLimit(Cooldown.of(Duration.ofHours(1)));
    Run<Integer> older = errand.submit(DOUBLE.call(1).key("k"));
    Run<Integer> replacement = errand.submit(first, DOUBLE.call(2).key("k").replacing());
    Run<Integer> dropped = errand.submit(first, cooled.call(1));
    assertThat(older.status().payload()).isEqualTo("1");
    assertThat(errand.submit(cooled.call(2)).disposition()).isEqualTo(Disposition.ACCEPTED);

    first.commit();

    assertThat(replacement.status().payload()).isEqualTo("2");
    assertThat(replacement.id()).isEqualTo(older.id());
    assertThat(dropped.status().state()).isEqualTo(RunState.CANCELLED);
    assertThat(dropped.disposition()).isEqualTo(Disposition.DROPPED);
  }

  @Test
  void delayCountsFromTheCallHoweverLateAClientComes() throws Exception {
    Run<Integer> run = errand.submit(first, DOUBLE.call(1).after(Duration.ofHours(1)));
    first.commit();

    InstantSource later = InstantSource.offset(InstantSource.system(), Duration.ofHours(2));
    try (TaskStore store =
        JdbcStore.of(url).open(new StoreSettings(namespace, 60_000, 0, Optional.of(later)))) {
      assertThat(store.queues().runs("default", RunState.QUEUED, 10)).containsExactly(run.id());
    }
  }

  @Test
  void fullQueueRefusesAtTheCallButNotAtTheCommit() throws Exception {
    errand.admin().queues().setMaxLength("default", 1);
    Run<Integer> inTime = errand.submit(first, DOUBLE.call(1));
    errand.submit(DOUBLE.call(2));

    assertThatThrownBy(() -> errand.submit(second, DOUBLE.call(3)))
        .isInstanceOf(QueueFullException.class);
    second.commit();
    first.commit();

    assertThat(inTime.status().state()).isEqualTo(RunState.QUEUED);
    assertThat(errand.admin().queues().get("default").length()).isEqualTo(2);
  }

  @Test
  void serializableTransactionCanSubmitWhileRunsGoOn() throws Exception {
    first.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
    Run<Integer> holder = errand.submit(DOUBLE.call(1).key("k"));
    Run<Integer> run = errand.submit(first, DOUBLE.call(2).key("k"));
    doubler(errand).start();
    assertThat(holder.await(PATIENCE)).isEqualTo(2);

    first.commit();

    assertThat(run.await(PATIENCE)).isEqualTo(4);
  }

  @Test
  void errorOnTheConnectionReachesTheCallerWithItsCause() throws Exception {
    try (Connection closed = SqlServer.begin(url)) {
      closed.close();

      assertThatThrownBy(() -> errand.submit(closed, DOUBLE.call(1)))
          .isInstanceOf(BackendException.class)
          .hasCauseInstanceOf(SQLException.class);
    }
    eventually().until(() -> errand.admin().queues().get("default").length() == 0);
  }

  @Test
  void backendOutsideTheDatabaseRefuses() {
    try (Errand memory = Errands.builder().url("memory://").store(url).connect()) {
      assertThatThrownBy(() -> memory.submit(first, DOUBLE.call(1)))
          .hasMessageContaining("needs the state in a SQL database");
    }
  }

  private Errand connect() {
    return Errands.builder().url(url).namespace(namespace).connect();
  }
}
