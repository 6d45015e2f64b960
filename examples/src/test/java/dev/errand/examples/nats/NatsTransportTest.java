package dev.errand.examples.nats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.servers.NatsProcess;
import dev.errand.servers.NeedsServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NatsTransportTest {
  private static final Path PACKAGE = Path.of("src/main/java/dev/errand/examples/nats");
  private static final Task<String, Void> NOTE = Task.of("note", String.class);
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  @Test
  void itIsOneFileOfUnder300LinesThatUsesOnlyTheSpi() throws IOException {
    try (Stream<Path> files = Files.list(PACKAGE)) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .containsExactlyInAnyOrder("NatsTransport.java", "package-info.java");
    }
    String source = Files.readString(PACKAGE.resolve("NatsTransport.java"));

    assertThat(source.lines().count()).isLessThan(300);
    // The SPI's own signatures name the last two.
    assertThat(Pattern.compile("dev\\.errand\\.\\w+").matcher(source).results())
        .extracting(MatchResult::group)
        .containsOnly(
            "dev.errand.examples",
            "dev.errand.spi",
            "dev.errand.BackendException",
            "dev.errand.Subscription");
  }

  @Test
  @NeedsServer
  void workResumesAfterARestartAndAnOutageShowsNoPassword() {
    Set<String> noted = ConcurrentHashMap.newKeySet();
    try (NatsProcess nats = NatsProcess.start();
        Errand errand = Errands.connect(nats.url())) {
      errand.submit(NOTE.call("before").after(Duration.ofMillis(500)));
      nats.kill();
      errand
          .worker()
          .handle(
              NOTE,
              (text, context) -> {
                noted.add(text);
                return null;
              })
          .start();
      assertThatThrownBy(() -> Errands.connect(nats.url().replace("//", "//app:secret@")))
          .isInstanceOf(BackendException.class)
          .hasMessageNotContaining("secret");

      nats.restart();

      await().atMost(PATIENCE).until(() -> noted.contains("before"));
      errand.submit(NOTE.call("after"));
      await().atMost(PATIENCE).until(() -> noted.contains("after"));
    }
  }
}
