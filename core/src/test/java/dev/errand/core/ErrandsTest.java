package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ErrandsTest {
  @Test
  void moduleThatHasLostItsServicesFileIsNotCalledMissing(@TempDir Path jar) throws IOException {
    Files.createFile(
        Files.createDirectories(jar.resolve("dev/errand/jdbc")).resolve("JdbcStore.class"));
    ClassLoader own = Thread.currentThread().getContextClassLoader();

    try (URLClassLoader fat = new URLClassLoader(new URL[] {jar.toUri().toURL()}, own)) {
      Thread.currentThread().setContextClassLoader(fat);
      assertThatThrownBy(() -> Errands.connect("jdbc:h2:mem:x"))
          .hasMessageContaining(
              "errand-store-jdbc is there, but its file in META-INF/services is not")
          .hasMessageNotContaining("It needs");
    } finally {
      Thread.currentThread().setContextClassLoader(own);
    }
  }

  private static final Task<Integer, Integer> SQUARE =
      Task.of("square", Integer.class, Integer.class);

  @Test
  void runsTasksOnTheBackendThatTheUrlNames() throws Exception {
    try (Errand errand = Errands.connect("memory://")) {
      errand.worker().handle(SQUARE, (n, context) -> n * n).start();
      List<Run<Integer>> runs =
          errand.submitAll(IntStream.range(0, 5000).mapToObj(SQUARE::call).toList());
      for (int n = 0; n < runs.size(); n++) {
        assertThat(runs.get(n).await(Duration.ofSeconds(30))).isEqualTo(n * n);
      }
    }
  }

  @Test
  void clientsShareMemoryOnlyUnderOneName() {
    String url = "memory://" + UUID.randomUUID();
    try (Errand first = Errands.connect(url);
        Errand same = Errands.connect(url);
        Errand other = Errands.connect("memory://")) {
      String id = first.submit(SQUARE.call(1)).id();
      assertThat(same.findById(SQUARE, id)).isPresent();
      assertThat(other.findById(SQUARE, id)).isEmpty();
    }
  }

  @Test
  void anUnknownSchemeListsThosePresentAndNamesTheArtifact() {
    assertThatThrownBy(() -> Errands.connect("redis://:secret@localhost"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("memory", "errand-transport-redis")
        .hasMessageNotContaining("secret");
  }

  @Test
  void aHandlerWithNoResultNeedsNoReturn() throws Exception {
    Task<Integer, Void> note = Task.of("note", Integer.class, Void.class);
    List<Integer> noted = new CopyOnWriteArrayList<>();
    try (Errand errand = Errands.connect("memory://")) {
      errand.worker().handle(note, TaskHandler.of((n, context) -> noted.add(n + 1))).start();

      errand.submit(note.call(6)).await(Duration.ofSeconds(30));

      assertThat(noted).containsExactly(7);
    }
  }

  @Test
  void aDatabaseUrlWithoutJdbcIsShownItsRightForm() {
    assertThatThrownBy(() -> Errands.connect("postgres://me:secret@localhost/shop"))
        .hasMessageContaining("jdbc:postgresql://host/database")
        .hasMessageNotContaining("secret");
  }

  @Test
  void aUrlWithNoSchemeIsNotRepeated() {
    assertThatThrownBy(() -> Errands.connect("secret:word@localhost:6379"))
        .hasMessageContaining("no scheme")
        .hasMessageNotContaining("secret");
  }
}
