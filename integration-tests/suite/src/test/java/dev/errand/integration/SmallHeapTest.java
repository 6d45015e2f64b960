package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.servers.ChildProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever reads many runs works in a heap that is smaller than those runs. */
@NeedsServer
class SmallHeapTest {
  private static final int RUNS = SmallHeapProgram.RUNS;

  /** A JSON string has two quotes more. */
  private static final String WHOLE = " %s %s %2$s".formatted(RUNS, SmallHeapProgram.SIZE + 2);

  @TempDir private Path directory;

  @Test
  void onRedis() throws IOException {
    try (RedisProcess redis = RedisProcess.start()) {
      assertThat(run(redis.url())).containsAll(expected());
    }
  }

  @Test
  void onPostgresWithItsHistory() throws IOException {
    assertThat(run(SqlServer.POSTGRESQL.newDatabase()))
        .containsAll(expected())
        .contains("history" + WHOLE);
  }

  private static List<String> expected() {
    return List.of(
        "listed" + WHOLE,
        "queued" + WHOLE,
        "completed true",
        "succeeded" + WHOLE,
        "schedules " + RUNS,
        "dead" + WHOLE,
        "purged " + RUNS);
  }

  private List<String> run(String url) throws IOException {
    Path log = directory.resolve("program.log");
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx88m",
            "-XX:+UseSerialGC",
            "-XX:+ExitOnOutOfMemoryError",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            SmallHeapProgram.class.getName(),
            url,
            "default");
    try (ChildProcess program = ChildProcess.start(command, log)) {
      int status = program.awaitExit();
      assertThat(status).as(Files.readString(log)).isZero();
    }
    return Files.readAllLines(log);
  }
}
