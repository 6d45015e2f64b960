package dev.errand.examples.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.errand.examples.Program;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsServer
class ImporterTest {
  @Test
  void copiesEachTenantInPagesOnRedis(@TempDir Path directory) throws Exception {
    Path in = Files.createDirectory(directory.resolve("in"));
    Path out = directory.resolve("out-pages");
    List<String> rows = IntStream.range(0, 150).mapToObj(row -> "row " + row).toList();
    Files.write(in.resolve("acme"), rows);
    Files.write(in.resolve("zenith"), List.of("only"));

    try (RedisProcess redis = RedisProcess.start();
        Program importer =
            new Program(
                directory, Importer.class, List.of(redis.url(), in.toString(), out.toString()))) {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  Files.exists(out.resolve("acme/page-1"))
                      && Files.exists(out.resolve("zenith/page-0")));
      importer.terminate();
    }

    assertThat(Files.readAllLines(out.resolve("acme/page-0"))).isEqualTo(rows.subList(0, 100));
    assertThat(Files.readAllLines(out.resolve("acme/page-1"))).isEqualTo(rows.subList(100, 150));
    assertThat(Files.readAllLines(out.resolve("zenith/page-0"))).containsExactly("only");
  }
}
