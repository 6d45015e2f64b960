package dev.errand.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * Covers the scenarios at a small size, but for BullMQ's side and db-scheduler's 10-second poll.
 */
class BenchTest {
  private static final String QUICK_START =
      " --jvm-flag=-XX:TieredStopAtLevel=1 --jvm-flag=-XX:+UseSerialGC"
          + " --peer-flag=-XX:TieredStopAtLevel=1 --peer-flag=-XX:+UseSerialGC";

  private static String bench(String arguments) {
    StringWriter out = new StringWriter();
    int exit =
        new CommandLine(new Bench())
            .setOut(new PrintWriter(out))
            .execute((arguments + " --rounds=1 --warmups=0" + QUICK_START).split(" "));
    assertThat(exit).isZero();
    return out.toString();
  }

  @Test
  @NeedsServer
  void redisScenariosWithoutAPeerPrintTheirTables() {
    assertThat(bench("backlog keys blocked scaling --runs=1500"))
        .containsSubsequence(
            "backlog: 1,500 runs",
            "drain",
            "keyed",
            "drain",
            "without",
            "drain",
            "a tenth",
            "fan-out");
  }

  @Test
  @NeedsServer
  void scenariosWithATargetEndInATableOfVerdicts() {
    assertThat(bench("stream workers depth --runs=800"))
        .containsSubsequence(
            "bare stream", "8 workers", "80 waiting", "targets", "at least 7.5", "at least 0.85");
  }

  @Test
  @NeedsServer
  void pacedRunsAreAllTimedAndAllHaveTheirResults() throws Exception {
    try (RedisServer server = new RedisServer();
        ErrandDriver workload = new ErrandDriver(() -> Errands.connect(server.url()))) {
      workload.singles.serve(200);
      long[] submits = workload.singles.pace(200, 5_000);
      long[] starts = workload.singles.collect();

      assertThat(IntStream.range(0, 200)).allMatch(number -> starts[number] > submits[number]);
      workload.verify(200);
    }
  }

  @Test
  @NeedsServer
  void noDelayedRunIsEarly() throws Exception {
    try (RedisServer server = new RedisServer();
        ErrandDriver workload = new ErrandDriver(() -> Errands.connect(server.url()))) {
      assertThat(Arrays.stream(workload.singles.lateness(50))).hasSize(50).allMatch(n -> n >= 0);
      workload.verify(50);
    }
  }

  @Test
  @NeedsServer
  void postgresScenariosPrintTheirTablesAndStartNoRedis() {
    assertThat(bench("postgres jobrunr postgres-backlog --runs=200"))
        .containsSubsequence(
            "db-scheduler",
            "drain",
            "JobRunr",
            "drain",
            "200 waiting",
            "20 waiting",
            "whole queue once",
            "on PostgreSQL")
        .doesNotContain("Redis");
  }

  @Test
  @NeedsServer
  void rabbitMqIsComparedWithTheBareClient() {
    assertThat(bench("rabbitmq --runs=250"))
        .containsSubsequence("bare client", "submit", "drain", "on RabbitMQ");
  }

  @Test
  @NeedsServer
  void trickleTimesEveryRunOnASecondClient() throws Exception {
    try (RedisServer server = new RedisServer();
        ErrandDriver workload = new ErrandDriver(() -> Errands.connect(server.url()))) {
      assertThat(Arrays.stream(workload.singles.trickle(10)))
          .hasSize(10)
          .allMatch(nanos -> nanos > 0);
      workload.verify(10);
    }
  }

  @Test
  void tallyNoticesARunThatIsMissingOrRepeated() {
    StartRecorder recorder = new StartRecorder(2);
    recorder.record(1);
    assertThatThrownBy(() -> recorder.verify(2)).hasMessage("1 of 2 runs started.");

    recorder.record(0);
    recorder.verify(2);

    recorder.record(1);
    assertThatThrownBy(() -> recorder.verify(2)).hasMessage("Run number 1 started 2 times.");
  }

  @Test
  @NeedsServer
  void pickupTimesEveryRunAndVerificationNoticesRunsThatNeverRan() throws Exception {
    try (RedisServer server = new RedisServer();
        ErrandDriver workload = new ErrandDriver(() -> Errands.connect(server.url()))) {
      assertThat(Arrays.stream(workload.singles.pickup(5))).hasSize(5).allMatch(nanos -> nanos > 0);
      workload.verify(5);

      workload.submit(1);

      assertThatThrownBy(() -> workload.verify(6)).hasMessageContaining("queued=1");
    }
  }
}
