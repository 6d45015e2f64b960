package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The variables that the command reads. */
class EnvironmentTest {
  @TempDir private Path directory;

  @Test
  @NeedsServer
  void connectionComesFromTheOptionsOrElseTheVariables() throws Exception {
    try (Commands cli = new Commands(RedisServers.sharedUrl())) {
      String id = cli.errand.submit(Call.named("a", "1")).id();

      String out =
          new Shell(directory)
              .output(
                  """
                  export ERRAND_URL=$1 ERRAND_NAMESPACE=$2 ERRAND_STORE=jdbc:h2:file:./variable
                  errand runs --json
                  export ERRAND_URL=nope:// ERRAND_NAMESPACE=other ERRAND_STORE=nope://
                  errand runs --json --url $1 --namespace $2 --store jdbc:h2:file:./option
                  ls *.mv.db
                  """,
                  cli.url,
                  cli.namespace);

      assertThat(out).containsSubsequence(id, id, "option.mv.db", "variable.mv.db");
    }
  }

  @Test
  void logHasTheLevelOfItsVariableAndTheFormatOfItsOption() throws Exception {
    Shell shell = new Shell(directory);

    Shell.Result usual = shell.run("errand worker --until-idle --log-format text");
    Shell.Result quiet = shell.run("ERRAND_LOG=warn errand worker --until-idle --log-format json");
    Shell.Result debug = shell.run("ERRAND_LOG=debug errand submit unknown");

    assertThat(usual.err()).contains(" WARN ", " INFO  The worker has stopped.");
    assertThat(Commands.lines(quiet.err()))
        .extracting(line -> line.get("level").asText())
        .containsOnly("WARN");
    assertThat(debug.err()).contains("\tat dev.errand.");
  }
}
