package dev.errand.core;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.WorkerService;
import dev.errand.core.internal.Providers;
import dev.errand.spi.Database;
import dev.errand.spi.Exchange;
import dev.errand.spi.WorkerSpec;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The settings of a client and a worker that show only in what the backend is asked, or at the
 * close.
 */
class SettingsTest {
  private static final Task<Void, Void> WORK = Task.of("work");

  /** Each as the method's name and its first argument. */
  private final List<List<Object>> requests = new CopyOnWriteArrayList<>();

  private final Database memory = watched(Database.class, Providers.backend("memory://"));

  @ParameterizedTest
  @CsvSource({", 30000", "PT0.1S, 100", "PT7M, 420000"})
  void leaseIsGivenToTheBackend(Duration lease, long millis) {
    try (Errand errand = Errands.builder().backend(memory).connect()) {
      Worker.Builder worker = errand.worker().handle(WORK, (none, context) -> null);
      (lease == null ? worker : worker.lease(lease)).start();

      assertThat(arguments("session", WorkerSpec.class))
          .map(WorkerSpec::lease)
          .containsOnly(millis);
      assertThatIllegalArgumentException().isThrownBy(() -> worker.lease(ofMillis(99)));
    }
  }

  @ParameterizedTest
  @CsvSource({", 10", "0, 2", "40, 42"})
  void workerAsksForItsConcurrencyAndItsPrefetchAtMost(Integer prefetch, int most) {
    try (Errand errand = Errands.builder().backend(memory).connect()) {
      Worker.Builder builder = errand.worker().handle(WORK, (none, context) -> null).concurrency(2);
      Worker worker = (prefetch == null ? builder : builder.prefetch(prefetch)).start();

      // A worker claims ahead only while its handlers have been quick.
      await()
          .pollDelay(Duration.ZERO)
          .untilAsserted(
              () -> {
                errand.submitAll(Collections.nCopies(200, WORK.call()));
                worker.awaitIdle(Duration.ofSeconds(30));
                assertThat(
                        arguments("exchange", Exchange.class)
                            .flatMap(exchange -> exchange.shares().stream())
                            .max(Integer::compare))
                    .contains(most);
              });
    }
  }

  @ParameterizedTest
  @CsvSource({", P7D", "PT7M, PT7M"})
  void historyIsPrunedUpToItsRetention(Duration retention, Duration kept) {
    Errands.Builder builder = Errands.builder().backend(memory).store(memory);
    Instant before = Instant.now().minusMillis(1);
    try (Errand errand =
        (retention == null ? builder : builder.historyRetention(retention)).connect()) {
      errand.worker().handle(WORK, (none, context) -> null).start();

      long cutOff =
          await()
              .until(() -> arguments("prune", Long.class).findFirst(), Optional::isPresent)
              .orElseThrow();

      assertThat(Instant.ofEpochMilli(cutOff).plus(kept)).isBetween(before, Instant.now());
    }
  }

  /** The grace period goes by real time, and its default is 25 seconds. */
  @Test
  void closeWaitsForTheGracePeriodInPlaceOfTheDefault() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    try (Errand errand = Errands.connect("memory://")) {
      Worker worker =
          errand
              .worker()
              .handle(
                  WORK,
                  (none, context) -> {
                    started.countDown();
                    new CountDownLatch(1).await();
                    return null;
                  })
              .gracePeriod(ofMillis(300))
              .start();
      errand.submit(WORK.call());
      started.await();
      long before = System.nanoTime();

      worker.close();

      assertThat(Duration.ofNanos(System.nanoTime() - before))
          .isBetween(ofMillis(300), ofMillis(24_000));
    }
  }

  @Test
  void shutdownOfTheJvmClosesOnlyTheWorkersThatWantIt() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process jvm =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Exiting.class.getName())
            .redirectErrorStream(true)
            .start();
    try {
      assertThat(jvm.inputReader().lines().filter(line -> line.startsWith("stopped ")))
          .containsExactlyInAnyOrder("stopped default", "stopped true");
    } finally {
      jvm.destroyForcibly();
    }
  }

  private <T> Stream<T> arguments(String method, Class<T> type) {
    return requests.stream()
        .filter(request -> request.get(0).equals(method))
        .map(request -> type.cast(request.get(1)));
  }

  /** Notes the requests to this part of a backend, and to the parts that it gives. */
  private <T> T watched(Class<T> type, Object real) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (arguments != null && arguments[0] != null) {
                requests.add(List.of(method.getName(), arguments[0]));
              }
              try {
                Object reply = method.invoke(real, arguments);
                Class<?> part = method.getReturnType();
                boolean isPart =
                    part.isInterface() && part.getPackageName().equals("dev.errand.spi");
                return isPart ? watched(part, reply) : reply;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  static final class Exiting {
    public static void main(String[] arguments) {
      Errand errand = Errands.connect("memory://");
      worker(errand, "default").start();
      worker(errand, "true").closeOnShutdown(true).start();
      worker(errand, "false").closeOnShutdown(false).start();
      System.exit(0);
    }

    private static Worker.Builder worker(Errand errand, String name) {
      return errand
          .worker()
          .queue(name, 1)
          .service(
              new WorkerService() {
                @Override
                public void start() {}

                @Override
                public void stop() {
                  System.out.println("stopped " + name);
                }
              });
    }
  }
}
