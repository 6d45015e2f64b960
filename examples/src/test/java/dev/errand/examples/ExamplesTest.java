package dev.errand.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each example in a JVM of its own, which must also end by itself. */
@NeedsServer
class ExamplesTest {
  private static RedisProcess redis;

  @TempDir private Path directory;

  /** The examples use the default namespace, so they get a server to themselves. */
  @BeforeAll
  static void startRedis() throws Exception {
    redis = RedisProcess.start();
  }

  @AfterAll
  static void stopRedis() throws Exception {
    redis.close();
  }

  static Stream<List<String>> arguments() {
    return Stream.of(List.of(), List.of(redis.url()));
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void firstProgramGreets(List<String> args) throws Exception {
    assertThat(run(FirstProgram.class, args)).containsExactly("Hello, Ada");
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void deadLetterSucceedsWhenReplayed(List<String> args) throws Exception {
    assertThat(run(Retries.class, args))
        .containsExactly(
            "attempt 1",
            "attempt 2",
            "attempt 3",
            "ATTEMPTS_EXHAUSTED: the mail server is down",
            "attempt 1",
            "sent to ada@example.com");
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void keyFindsDuplicatesReplacesAndCancels(List<String> args) throws Exception {
    assertThat(run(Keys.class, args))
        .containsExactly(
            "ACCEPTED", "DUPLICATE", "REPLACED", "Reminder: pay now", "cancelled: true");
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void limitsKeepOrderAndDropRepeats(List<String> args) throws Exception {
    assertThat(run(Limits.class, args))
        .containsExactly("balance 100", "balance 5", "balance 70", "ACCEPTED", "DROPPED");
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void dependentReadsResultsAndIsCancelledWithItsDependency(List<String> args) throws Exception {
    assertThat(run(Dependencies.class, args))
        .containsExactly("release: api.jar, core.jar", "WAITING", "DEPENDENCY");
  }

  @ParameterizedTest
  @MethodSource("arguments")
  void chainGroupAndChordGiveTheirResults(List<String> args) throws Exception {
    assertThat(run(Workflows.class, args))
        .containsExactly("chain: 81", "group: [1, 4, 9]", "chord: 14");
  }

  private List<String> run(Class<?> example, List<String> args) throws Exception {
    return Program.run(directory, example, args);
  }
}
