package dev.errand.integration;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.servers.Certificates;
import dev.errand.servers.ChildProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An application's dependency management may choose older libraries than this build has. */
@NeedsServer
class RedisOldLibrariesTest {
  /** The build copies here what Spring Boot 3.4 manages. */
  private static final Path OLD = Path.of("target", "old-libraries").toAbsolutePath();

  private static final String REPLACED =
      "(lettuce|netty|reactor|redis-authx|jackson-(annotations|core|databind|datatype))-.*";

  @Test
  void runsWithTlsAndCredentialsOnTheLibrariesOfSpringBoot34(@TempDir Path directory)
      throws Exception {
    try (Certificates certificates = Certificates.create();
        RedisProcess redis =
            RedisProcess.start(
                Stream.concat(
                        certificates.redisConfig().stream(),
                        Stream.of("tls-auth-clients yes", "requirepass hush"))
                    .toArray(String[]::new));
        ChildProcess program =
            ChildProcess.start(
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                    "-XX:+UseSerialGC",
                    "-XX:TieredStopAtLevel=1",
                    "-cp",
                    classPath(),
                    OldLibrariesProgram.class.getName(),
                    "rediss://127.0.0.1:"
                        + redis.tlsPort()
                        + "/1?ca=%s&cert=%s&key=%s"
                            .formatted(
                                certificates.ca(), certificates.certificate(), certificates.key()),
                    "hush"),
                directory.resolve("program.log"))) {
      int status = program.awaitExit();

      assertThat(program.output())
          .contains("Leaves on 2030-02-02")
          .contains("lettuce-core-6.4.", "netty-transport-4.1.", "reactor-core-3.7.")
          .contains("jackson-databind-2.18.")
          .doesNotContain("WARN ", "ERROR");
      assertThat(status).isZero();
      assertThat(redis.info("cmdstat_subscribe")).contains("failed_calls=0");
    }
  }

  private static String classPath() throws IOException {
    try (Stream<Path> old = Files.list(OLD)) {
      Stream<Path> others =
          Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
              .map(Path::of)
              .filter(entry -> !entry.getFileName().toString().matches(REPLACED));
      return Stream.concat(old, others).map(Path::toString).collect(joining(File.pathSeparator));
    }
  }
}
