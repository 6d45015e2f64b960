package dev.errand.core.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.core.internal.Providers;
import dev.errand.core.internal.data.RunReader;
import dev.errand.spi.Backend;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The thread that all waits of a client share. */
class RunMonitorTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Task<Void, Void> TASK = Task.of("task");

  @Test
  void errorWhileOneRunIsReadStopsNoOtherWait() throws Exception {
    String namespace = UUID.randomUUID().toString();
    Backend memory = Providers.backend("memory://");
    try (Errand errand = Errands.builder().backend(memory).namespace(namespace).connect();
        TaskStore store = memory.open(new StoreSettings(namespace, 60_000, 0, Optional.empty()));
        RunMonitor follower = new RunMonitor(store, Topic.ENDED, RunReader.OUTCOME)) {
      Run<Void> poisoned = errand.submit(TASK.call());
      Run<Void> healthy = errand.submit(TASK.call());
      CompletableFuture<Void> thrown = new CompletableFuture<>();
      CompletableFuture<String> seen = new CompletableFuture<>();

      follower.follow(
          poisoned.id(),
          observer(
              run -> {
                thrown.complete(null);
                throw new OutOfMemoryError("for the test");
              }));
      thrown.get(LONG.toSeconds(), TimeUnit.SECONDS);
      follower.follow(healthy.id(), observer(run -> seen.complete(run.id())));

      assertThat(seen).succeedsWithin(LONG).isEqualTo(healthy.id());
    }
  }

  private static RunMonitor.Observer observer(Consumer<StoredRun> action) {
    return new RunMonitor.Observer() {
      @Override
      public void seen(StoredRun run) {
        action.accept(run);
      }

      @Override
      public void lost(RuntimeException reason) {}
    };
  }
}
