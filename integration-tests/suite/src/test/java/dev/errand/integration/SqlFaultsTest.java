package dev.errand.integration;

import static dev.errand.integration.SqlServer.number;
import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.core.Errands;
import dev.errand.jdbc.JdbcStore;
import dev.errand.servers.ChildProcess;
import dev.errand.servers.MariaDbProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresProcess;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.TcpProxy;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Settlement;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Servers that crash, connections that break, and clients that freeze. */
class SqlFaultsTest {
  @Test
  @NeedsServer
  void postgresCrashUnderLoadLosesNoAcceptedRun() throws Exception {
    try (PostgresProcess server = PostgresProcess.start()) {
      assertSurvives(server.url(), server::restart);
    }
  }

  @Test
  @NeedsServer
  void mariaDbCrashUnderLoadLosesNoAcceptedRun() throws Exception {
    try (MariaDbProcess server = MariaDbProcess.start()) {
      assertSurvives(server.url(), server::restart);
    }
  }

  @Test
  void h2ConnectionThatBrokeIsNotLentAgainToThoseWhoKeepTrying() throws Exception {
    String url = "jdbc:h2:mem:aborted";
    try (Connection admin = DriverManager.getConnection(url);
        Errand errand = Errands.connect(url)) {
      errand.submit(DOUBLE.call(1));

      admin
          .createStatement()
          .execute(
              "SELECT ABORT_SESSION(SESSION_ID) FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID <> SESSION_ID()");

      // The pool itself checks a connection only after half a second of rest.
      eventually()
          .ignoreException(BackendException.class)
          .until(() -> errand.submit(DOUBLE.call(2)) != null);
      assertThat(errand.admin().queues().get("default").queued()).isEqualTo(2);
    }
  }

  @Test
  void h2FileKeepsWhatWasAcceptedJustBeforeItsJvmDied(@TempDir Path directory) throws Exception {
    String url = "jdbc:h2:file:" + directory.resolve("tasks");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        List.of(
            java, "-cp", System.getProperty("java.class.path"), SubmitAndHalt.class.getName(), url);
    try (ChildProcess program = ChildProcess.start(command, directory.resolve("log"))) {
      assertThat(program.awaitExit()).as(program::output).isEqualTo(WorkerProgram.HALTED);
    }

    try (Errand errand = Errands.connect(url)) {
      doubler(errand).start();
      assertDoubled(
          IntStream.range(0, 50)
              .mapToObj(i -> errand.find(DOUBLE, "k" + i).orElseThrow())
              .toList());
    }
  }

  @Test
  @NeedsServer
  void redisGoesOnWhileItsHistoryIsDownAlsoFromTheStart() throws Exception {
    String url = SqlServer.POSTGRESQL.newDatabase();
    try (RedisProcess redis = RedisProcess.start();
        TcpProxy proxy = proxyTo(url)) {
      proxy.goDown();
      try (Errand errand =
          Errands.builder().url(redis.url()).store(SqlServer.through(url, proxy)).connect()) {
        doubler(errand).start();
        assertDoubled(errand.submitAll(calls(DOUBLE, 300)));
        proxy.restore();
        Errands.connect(url).close();
        eventually().until(() -> number(url, "SELECT COUNT(*) FROM errand_history") == 300);

        proxy.goDown();
        assertDoubled(errand.submitAll(calls(DOUBLE, 300)));
        proxy.restore();
        eventually().until(() -> number(url, "SELECT COUNT(*) FROM errand_history") == 600);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  @NeedsServer
  void exchangeWhoseCommitWasNotHeardGivesItsReplyAgain(SqlServer server) {
    Meddler meddler = new Meddler(server.newDatabase());
    try (Errand errand = Errands.connect(meddler.url);
        TaskStore store =
            JdbcStore.of(meddler.dataSource())
                .open(new StoreSettings("default", 60_000, 0, Optional.empty()))) {
      List<Run<Integer>> runs = errand.submitAll(calls(DOUBLE, 5));
      WorkerSession session =
          store
              .workers()
              .session(new WorkerSpec(List.of("default"), Set.of(DOUBLE.name()), 60_000));
      session.heartbeat(new byte[] {1});
      Claim first =
          session
              .exchange(new Exchange(List.of(), List.of(), List.of(1), 0, true, true))
              .claims()
              .get(0);
      Settlement success = new Settlement.Succeeded(first.id(), first.token(), "0".getBytes(UTF_8));
      Exchange request = new Exchange(List.of(), List.of(success), List.of(2), 0, true, true);

      meddler.loseNextCommit.set(true);
      assertThatThrownBy(() -> session.exchange(request)).isInstanceOf(BackendException.class);
      Exchange.Reply reply = session.exchange(request);

      assertThat(reply.settled()).containsExactly(Optional.of(RunState.SUCCEEDED));
      assertThat(reply.claims())
          .extracting(Claim::id)
          .containsExactly(runs.get(1).id(), runs.get(2).id());
      assertThat(errand.admin().queues().get("default").running()).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  @NeedsServer
  void clientFrozenInsideItsTransactionStopsNoPlainRunAndSoonLosesItsLock(SqlServer server)
      throws Exception {
    Meddler meddler = new Meddler(server.newDatabase());
    try (Errand errand = Errands.connect(meddler.url);
        Errand frozen = Errands.builder().backend(JdbcStore.of(meddler.dataSource())).connect()) {
      frozen.submit(DOUBLE.call(0).key("first").queue("unserved"));
      doubler(errand).start();
      meddler.freezeNextCommit.set(true);
      CompletableFuture<?> stuck =
          CompletableFuture.runAsync(() -> frozen.submit(DOUBLE.call(1).key("k")));
      try {
        eventually().until(() -> !meddler.freezeNextCommit.get());

        assertDoubled(errand.submitAll(calls(DOUBLE, 20)));
        assertThat(errand.submit(DOUBLE.call(2).key("k")).await(PATIENCE)).isEqualTo(4);
      } finally {
        meddler.thaw.countDown();
      }
      assertThatThrownBy(stuck::join).hasCauseInstanceOf(BackendException.class);
    }
  }

  @Test
  @NeedsServer
  void waitsEndBehindAPoolerThatSwallowsListen() throws Exception {
    Meddler meddler = new Meddler(SqlServer.POSTGRESQL.newDatabase());
    meddler.swallowListen.set(true);
    try (Errand deaf = Errands.builder().backend(JdbcStore.of(meddler.dataSource())).connect();
        Errand other = Errands.connect(meddler.url)) {
      Run<Integer> run = deaf.submit(DOUBLE.call(2));
      assertThatThrownBy(() -> run.await(Duration.ZERO)).isInstanceOf(TimeoutException.class);
      CompletionStage<Outcome<Integer>> ending = run.completion();

      doubler(other).start();

      assertThat(ending).succeedsWithin(PATIENCE).isEqualTo(new Outcome.Succeeded<>(4));
    }
  }

  private static void assertSurvives(String url, Runnable crash) throws Exception {
    try (Errand client = Errands.connect(url);
        Errand workers = Errands.connect(url);
        Load load = new Load(client)) {
      doubler(workers).start();
      for (int i = 0; i < 2; i++) {
        load.awaitProgress();
        crash.run();
      }
      load.awaitProgress();
      load.assertNothingWasLost();
    }
  }

  private static TcpProxy proxyTo(String url) {
    return TcpProxy.to(URI.create(url.substring("jdbc:".length())).getPort());
  }

  /** Halts right after its last submit, with its thread interrupted as a cancelled handler's is. */
  static final class SubmitAndHalt {
    public static void main(String[] args) {
      Errand errand = Errands.connect(args[0]);
      for (int i = 0; i < 50; i++) {
        Thread.currentThread().interrupt();
        errand.submit(DOUBLE.call(i).key("k" + i));
      }
      Runtime.getRuntime().halt(WorkerProgram.HALTED);
    }
  }
}
