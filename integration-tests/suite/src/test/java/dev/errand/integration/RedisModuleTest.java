package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.Stage;
import com.google.inject.util.Modules;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandCustomizer;
import dev.errand.guice.ErrandModule;
import dev.errand.guice.TaskModule;
import dev.errand.memory.MemoryModule;
import dev.errand.redis.RedisCredentials;
import dev.errand.redis.RedisModule;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisServers;
import dev.errand.spi.Backend;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RedisModuleTest {
  private static final Task<Integer, Integer> SQUARE =
      Task.of("square", Integer.class, Integer.class);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final String namespace = "guice-" + UUID.randomUUID();
  private final String noServer = "redis://:hunter2@" + Ports.HOST + ":" + Ports.free();

  @Test
  @NeedsServer
  void anInjectedWorkerRunsWhatAPlainClientSubmits() throws Exception {
    Injector injector = Guice.createInjector(Stage.PRODUCTION, app(RedisServers.sharedUrl()));
    try (Errand injected = injector.getInstance(Errand.class);
        Errand plain = plainClient()) {
      injector.getInstance(Worker.Builder.class).start();
      Run<Integer> run = plain.submit(SQUARE.call(7));
      assertThat(run.await(PATIENCE)).isEqualTo(49);
      assertThat(injected.findById(SQUARE, run.id())).isPresent();
    }
  }

  @Test
  @NeedsServer
  void theMemoryOverrideLeavesRedisUntouched() throws Exception {
    Injector injector =
        Guice.createInjector(
            Modules.override(app(RedisServers.sharedUrl())).with(new MemoryModule()));
    try (Errand injected = injector.getInstance(Errand.class);
        Errand plain = plainClient()) {
      injector.getInstance(Worker.Builder.class).start();
      Run<Integer> run = injected.submit(SQUARE.call(7));
      assertThat(run.await(PATIENCE)).isEqualTo(49);
      assertThat(plain.findById(SQUARE, run.id())).isEmpty();
    }
  }

  @Test
  void aServerThatIsDownFailsTheFirstCallAndNotTheInjector() {
    Injector injector = Guice.createInjector(Stage.PRODUCTION, app(noServer));
    try (Errand errand = injector.getInstance(Errand.class)) {
      assertThatThrownBy(() -> errand.submit(SQUARE.call(7)))
          .isInstanceOf(BackendException.class)
          .hasMessageNotContaining("hunter2");
    }
  }

  @Test
  @NeedsServer
  void credentialsComeFromTheInjectorAndOnlyWhenConnecting() {
    AtomicInteger asked = new AtomicInteger();
    try (RedisProcess redis = RedisProcess.start("requirepass hunter2")) {
      Injector injector =
          Guice.createInjector(
              Stage.PRODUCTION,
              new ErrandModule(),
              binder -> {
                binder
                    .bind(RedisCredentials.class)
                    .toProvider(
                        (Provider<RedisCredentials>)
                            () -> {
                              asked.incrementAndGet();
                              return new RedisCredentials("", "hunter2");
                            });
                binder.install(
                    new RedisModule(
                        redis.url() + "/4", binder.getProvider(RedisCredentials.class)::get));
              });
      assertThat(asked).hasValue(0);

      try (Errand errand = injector.getInstance(Errand.class)) {
        errand.submit(SQUARE.call(7));
      }
      assertThat(redis.info("db4")).startsWith("keys=");
    }
  }

  @Test
  void nothingThatGuicePrintsHasThePassword() {
    RedisModule module = new RedisModule(noServer);
    Injector injector = Guice.createInjector(module);
    assertThat(module + " " + injector + " " + injector.getInstance(Backend.class))
        .doesNotContain("hunter2");
    assertThatThrownBy(() -> Guice.createInjector(module, new MemoryModule()))
        .isInstanceOf(CreationException.class)
        .hasMessageNotContaining("hunter2");
    assertThatThrownBy(() -> Guice.createInjector(app(noServer + "/no-number")))
        .hasCauseInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("hunter2");
  }

  private Errand plainClient() {
    return Errands.builder().url(RedisServers.sharedUrl()).namespace(namespace).connect();
  }

  private Module app(String url) {
    return new TaskModule() {
      @Override
      protected void configureTasks() {
        binder().requireExplicitBindings();
        install(new ErrandModule());
        install(new RedisModule(url));
        bind(ErrandCustomizer.class).toInstance(errand -> errand.namespace(namespace));
        bindTask(SQUARE).toInstance((n, context) -> n * n);
      }
    };
  }
}
