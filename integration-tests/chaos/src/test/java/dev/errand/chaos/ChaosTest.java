package dev.errand.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.errand.chaos.backend.Backend;
import dev.errand.chaos.check.Verdict;
import dev.errand.servers.NeedsServer;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Short trials, through the command. */
class ChaosTest {
  private final StringWriter output = new StringWriter();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "redis | kill,freeze,skew,lost-reply,restart,out-of-memory",
        "postgres | kill,freeze,lost-reply,restart"
      })
  @NeedsServer
  void everyPromiseHoldsThroughFaults(String backend, String only) {
    List<String> faults = List.of(only.split(","));

    long seed = Long.getLong("errand.seed", 1);
    String load = " --runs 1000 --rate 200 --seed " + seed;

    int code = chaos(backend + load + " --only " + only + " --faults " + faults.size());

    assertThat(code).as("With the seed %s: %s", seed, output).isZero();
    assertThat(output.toString())
        .as("With the seed %s", seed)
        .contains(" 0 violations")
        .contains(faults.stream().map(fault -> "1 " + fault).toList());
  }

  @Test
  void deadLettersHaveTheShareThatTheRetryPolicyPredictsAndTheRestSucceed(@TempDir Path directory)
      throws Exception {
    try (TestEnvironment environment = new TestEnvironment(Backend.MEMORY, directory)) {
      Verdict verdict = Trial.run(environment, new Load(1, 1, 1, 5000), 12_000, 0, Set.of());

      assertThat(verdict.violations()).isEmpty();
      assertThat(verdict.retries().runs()).isGreaterThan(2000);
      assertThat((double) verdict.retries().dead() / verdict.retries().runs())
          .isCloseTo(0.3 * 0.3 * 0.3, within(0.012));
    }
  }

  @Test
  void aSoakFailsWhileEndedRunsPileUp() {
    int code = chaos("memory --soak 5 --rate 1000 --faults 0 --retention 3600");

    assertThat(code).as(output.toString()).isEqualTo(1);
    assertThat(output.toString()).contains(" 0 violations").containsPattern("heap .* GROWS");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--runs 0", "--faults -1", "--workers 0", "--only flood", "oracle"})
  void aWrongArgumentIsNamed(String arguments) {
    assertThat(chaos(arguments)).isEqualTo(2);
    assertThat(output.toString().lines().findFirst().orElseThrow())
        .contains(arguments.substring(arguments.indexOf(' ') + 1));
  }

  /** The journals of a failure stay until the next clean build. */
  private int chaos(String arguments) {
    String size = arguments.contains("--workers") ? "" : " --workers 2";
    return Chaos.commandLine()
        .setOut(new PrintWriter(output, true))
        .setErr(new PrintWriter(output, true))
        .execute((arguments + size + " --producers 1 --logs target/journals").split(" "));
  }
}
