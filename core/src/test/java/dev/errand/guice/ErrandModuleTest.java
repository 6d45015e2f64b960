package dev.errand.guice;

import static dev.errand.guice.Injectors.result;
import static dev.errand.guice.Injectors.tasks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Inject;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.Stage;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.util.Modules;
import dev.errand.AttemptMiddleware;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.RunEvent;
import dev.errand.RunListener;
import dev.errand.Schedule;
import dev.errand.SubmitMiddleware;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.memory.MemoryModule;
import dev.errand.memory.internal.MemoryBackend;
import dev.errand.spi.Backend;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ErrandModuleTest {
  private static final Task<Integer, Integer> SQUARE =
      Task.of("square", Integer.class, Integer.class);

  @RegisterExtension final Injectors injectors = new Injectors();
  private final List<String> log = new CopyOnWriteArrayList<>();
  private final AtomicInteger connects = new AtomicInteger();
  private final Module square = tasks(m -> m.bindTask(SQUARE).toInstance((n, context) -> n * n));

  static final class Eager {
    @Inject
    Eager(Errand errand, Worker.Builder worker) {
      errand.admin().queues();
      worker.concurrency(2);
    }
  }

  @ParameterizedTest
  @EnumSource(Stage.class)
  void creatingAnInjectorOpensNoConnection(Stage stage) {
    Guice.createInjector(
        stage,
        new ErrandModule(),
        backend(() -> {}),
        square,
        tasks(m -> m.bindSchedule(Schedule.every("poll", Duration.ofHours(1), SQUARE.call(1)))),
        binder -> binder.bind(Eager.class).asEagerSingleton());
    assertThat(connects).hasValue(0);
  }

  @Test
  void anErrandThatWasClosedUnusedNeverConnects() {
    Errand errand = injectors.create(backend(() -> {})).getInstance(Errand.class);
    errand.close();
    assertThatThrownBy(() -> errand.submit(SQUARE.call(1))).hasMessageContaining("closed");
    assertThatThrownBy(() -> errand.admin().queues().list()).hasMessageContaining("closed");
    assertThat(connects).hasValue(0);
  }

  @Test
  void aFailedConnectIsTriedAgain() throws Exception {
    Injector injector =
        injectors.create(
            square,
            backend(
                () -> {
                  if (connects.get() <= 2) {
                    throw new BackendException("The server is down.");
                  }
                }));
    Errand errand = injector.getInstance(Errand.class);
    Worker.Builder worker = injector.getInstance(Worker.Builder.class);
    assertThatThrownBy(() -> errand.submit(SQUARE.call(3))).isInstanceOf(BackendException.class);
    assertThatThrownBy(worker::start).isInstanceOf(BackendException.class);
    worker.start();
    assertThat(result(errand, SQUARE.call(3))).isEqualTo(9);
    assertThat(connects).hasValue(3);
  }

  @Test
  void callersThatArriveDuringAConnectShareItsFailure() {
    List<Thread> callers = new ArrayList<>();
    Runnable failOnceAllWait =
        () -> {
          await()
              .until(
                  () ->
                      callers.stream().filter(t -> t.getState() == Thread.State.WAITING).count()
                          >= 3);
          throw new BackendException("The server is down.");
        };
    Errand errand = injectors.create(backend(failOnceAllWait)).getInstance(Errand.class);
    List<FutureTask<?>> calls = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      calls.add(new FutureTask<>(() -> errand.admin().deadLetters().count()));
      callers.add(new Thread(calls.get(i)));
    }
    callers.forEach(Thread::start);
    calls.forEach(call -> assertThatThrownBy(call::get).hasCauseInstanceOf(BackendException.class));
    assertThat(connects).hasValue(1);
  }

  @Test
  void oneMemoryModuleGivesEachInjectorItsOwnState() {
    Module app = Modules.override(new ErrandModule(), backend(() -> {})).with(new MemoryModule());
    Errand first = injectors.adopt(Guice.createInjector(app)).getInstance(Errand.class);
    Errand second = injectors.adopt(Guice.createInjector(app)).getInstance(Errand.class);
    String id = first.submit(SQUARE.call(1)).id();
    assertThat(first.findById(SQUARE, id)).isPresent();
    assertThat(second.findById(SQUARE, id)).isEmpty();
    assertThat(connects).hasValue(0);
  }

  @Test
  void theModulesMayBeInstalledTwice() throws Exception {
    Errand errand =
        injectors.start(new ErrandModule(), new MemoryModule(), new MemoryModule(), square);
    assertThat(result(errand, SQUARE.call(2))).isEqualTo(4);
  }

  @Test
  void aMissingBackendNamesTheModulesThatHaveOne() {
    assertThatThrownBy(() -> Guice.createInjector(new ErrandModule()))
        .isInstanceOf(CreationException.class)
        .hasMessageContainingAll("Backend", "MemoryModule", "RedisModule");
  }

  @Test
  void customizersAndTheTimeSourceReachTheStore() {
    List<StoreSettings> opened = new ArrayList<>();
    TimeSource time =
        new TimeSource() {
          @Override
          public Instant instant() {
            return Instant.EPOCH;
          }

          @Override
          public Subscription schedule(Instant at, Runnable action) {
            return () -> {};
          }
        };
    Module app =
        binder -> {
          binder.bind(TimeSource.class).toInstance(time);
          binder.bind(ErrandCustomizer.class).toInstance(errand -> errand.namespace("billing"));
          Multibinder.newSetBinder(binder, ErrandCustomizer.class)
              .addBinding()
              .toInstance(errand -> errand.retention(Duration.ofMinutes(2)));
          binder
              .bind(Backend.class)
              .toInstance(
                  settings -> {
                    opened.add(settings);
                    return new MemoryBackend().open(settings);
                  });
        };
    injectors.create(app).getInstance(Errand.class).submit(SQUARE.call(1));
    assertThat(opened).containsExactly(new StoreSettings("billing", 120_000, 0, Optional.of(time)));
  }

  record Person(String firstName) {}

  @Test
  void theApplicationsMapperAndRegistryAreUsed() throws Exception {
    MetricRegistry registry = new MetricRegistry();
    Errand errand =
        injectors.start(
            tasks(
                m ->
                    m.bindTask(Task.of("echo", Object.class, String.class))
                        .toInstance((json, context) -> json.toString())),
            binder -> {
              binder.bind(MetricRegistry.class).toInstance(registry);
              binder
                  .bind(ObjectMapper.class)
                  .toInstance(
                      new ObjectMapper()
                          .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));
            });
    assertThat(result(errand, Task.of("echo", Person.class, String.class).call(new Person("Ada"))))
        .isEqualTo("{first_name=Ada}");
    assertThat(registry.getNames()).anyMatch(name -> name.contains("echo"));
  }

  @Test
  void customizerAddsToTheMapper() throws Exception {
    ErrandCustomizer snakeCase =
        errand ->
            errand.customizeMapper(
                mapper -> mapper.setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));
    Task<Object, String> echo = Task.of("echo", Object.class, String.class);
    Errand errand =
        injectors.start(
            tasks(m -> m.bindTask(echo).toInstance((payload, context) -> payload.toString())),
            binder -> binder.bind(ErrandCustomizer.class).toInstance(snakeCase));

    assertThat(result(errand, Task.of("echo", Person.class, String.class).call(new Person("Ada"))))
        .isEqualTo("{first_name=Ada}");
  }

  @Test
  void middlewareRunsInTheOrderBoundAndListenersHear() throws Exception {
    List<RunEvent.Kind> heard = new CopyOnWriteArrayList<>();
    Errand errand =
        injectors.start(
            square,
            middleware("b"),
            middleware("a"),
            binder ->
                Multibinder.newSetBinder(binder, RunListener.class)
                    .addBinding()
                    .toInstance(event -> heard.add(event.kind())));
    result(errand, SQUARE.call(2));
    assertThat(log).containsExactly("submit b", "submit a", "attempt b", "attempt a");
    await().untilAsserted(() -> assertThat(heard).contains(RunEvent.Kind.SUCCEEDED));
  }

  static final class FollowUp implements RunListener {
    private final Errand errand;

    @Inject
    FollowUp(Errand errand) {
      this.errand = errand;
    }

    @Override
    public void on(RunEvent event) {
      if (event.kind() == RunEvent.Kind.SUCCEEDED) {
        errand.submit(SQUARE.call(0).key("next").after(Duration.ofDays(1)));
      }
    }
  }

  @Test
  void aListenerMayInjectTheErrandThatItHears() throws Exception {
    Injector injector =
        injectors.adopt(
            Guice.createInjector(
                new ErrandModule(),
                new MemoryModule(),
                square,
                binder -> binder.bind(RunListener.class).to(FollowUp.class)));
    injector.getInstance(Worker.Builder.class).start();
    Errand errand = injector.getInstance(Errand.class);
    result(errand, SQUARE.call(2));
    await().untilAsserted(() -> assertThat(errand.find(SQUARE, "next")).isPresent());
  }

  private Module backend(Runnable onConnect) {
    return binder ->
        binder
            .bind(Backend.class)
            .toInstance(
                settings -> {
                  connects.incrementAndGet();
                  onConnect.run();
                  return new MemoryBackend().open(settings);
                });
  }

  private Module middleware(String name) {
    return binder -> {
      Multibinder.newSetBinder(binder, SubmitMiddleware.class)
          .addBinding()
          .toInstance(
              (calls, next) -> {
                log.add("submit " + name);
                return next.apply(calls);
              });
      Multibinder.newSetBinder(binder, AttemptMiddleware.class)
          .addBinding()
          .toInstance(
              (context, payload, next) -> {
                log.add("attempt " + name);
                return next.call();
              });
    };
  }
}
