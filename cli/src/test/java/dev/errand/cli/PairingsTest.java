package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.cli.internal.command.ExitCode;
import dev.errand.servers.MariaDbServers;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import dev.errand.servers.RabbitServers;
import dev.errand.servers.RedisServers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The commands on SQL and RabbitMQ. */
@NeedsServer
class PairingsTest {
  @TempDir private Path directory;

  static Stream<Arguments> pairings() {
    return Stream.of(
        Arguments.of(PostgresServers.sharedUrl(), null),
        Arguments.of(MariaDbServers.sharedUrl(), null),
        Arguments.of("jdbc:h2:file:./tasks", null),
        Arguments.of(RedisServers.sharedUrl(), "jdbc:h2:file:./history"),
        Arguments.of(RabbitServers.sharedUrl(), PostgresServers.sharedUrl()));
  }

  @ParameterizedTest(name = "pairing {index}")
  @MethodSource("pairings")
  void demoWritesAManifestThatChecksAndLeavesItsRunsInTheHistory(String url, String store)
      throws Exception {
    Shell shell = new Shell(directory);
    shell.output("mkdir tree; for i in {1..30}; do seq $i >tree/$i; done");
    String connection =
        "--url \"$1\" --namespace " + UUID.randomUUID() + (store == null ? "" : " --store \"$2\"");

    Shell.Result demo =
        shell.run("errand demo tree --out sums " + connection, url, String.valueOf(store));

    assertThat(demo.err()).isEmpty();
    assertThat(demo.exit()).isZero();
    assertThat(shell.output("cd tree; sha256sum -c ../sums").lines()).hasSize(30);
    assertThat(
            shell.output("errand history --json " + connection, url, String.valueOf(store)).lines())
        .hasSize(30);
  }

  @Test
  void demoOnRabbitMqAloneAsksForAStore() throws Exception {
    Files.writeString(directory.resolve("file"), "text");

    Shell.Result demo =
        new Shell(directory)
            .run(
                "errand demo . --url \"$1\" --namespace " + UUID.randomUUID(),
                RabbitServers.sharedUrl());

    assertThat(demo.exit()).isEqualTo(ExitCode.FAILED);
    assertThat(demo.err()).contains("add a store");
  }

  @Test
  void printedSchemaLetsAClientWithoutMigrationsStart() throws Exception {
    String url = PostgresServers.newDatabase();
    String manual = url + "&errand.migrate=false";
    assertThat(Commands.bare("status", "--url", manual).err()).contains("errand schema");

    try (Connection connection = DriverManager.getConnection(url)) {
      connection.createStatement().execute(Commands.bare("schema", "postgresql").out());
    }

    assertThat(Commands.bare("status", "--url", manual).exit()).isZero();
    assertThat(Commands.bare("schema", "postgresql", "--from", "2").exit())
        .isEqualTo(ExitCode.USAGE);
  }
}
