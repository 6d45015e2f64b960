package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.WorkerInfo;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The threads that the application's handlers and callbacks run on. */
class ThreadsTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Task<Integer, String> TASK = Task.of("task", Integer.class, String.class);

  private final Errand errand =
      Errands.builder().url("memory://").namespace(UUID.randomUUID().toString()).connect();

  @AfterEach
  void close() {
    errand.close();
  }

  @Test
  void handlersRunOnPlatformThreadsOfErrandsOwn() throws Exception {
    errand.worker().handle(TASK, (n, context) -> Thread.currentThread().toString()).start();

    assertThat(errand.submit(TASK.call(1)).await(LONG))
        .startsWith("Thread[")
        .contains("errand-handler-");
  }

  @Test
  void handlersRunOnTheThreadsOfTheGivenFactory() throws Exception {
    errand
        .worker()
        .threadFactory(action -> new Thread(action, "mine"))
        .handle(TASK, (n, context) -> Thread.currentThread().getName())
        .start();

    assertThat(errand.submit(TASK.call(1)).await(LONG)).isEqualTo("mine");
  }

  @Test
  void handlerInheritsNoThreadLocalFromTheThreadThatStartedTheWorker() throws Exception {
    InheritableThreadLocal<String> tenant = new InheritableThreadLocal<>();
    tenant.set("acme");
    errand.worker().handle(TASK, (n, context) -> String.valueOf(tenant.get())).start();
    tenant.remove();

    assertThat(errand.submit(TASK.call(1)).await(LONG)).isEqualTo("null");
  }

  @Test
  void eachAttemptBeginsWithTheClassLoaderThatTheWorkerStartedWith() throws Exception {
    List<Run<String>> runs = errand.submitAll(IntStream.range(0, 20).mapToObj(TASK::call).toList());
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    Thread.currentThread()
        .setContextClassLoader(new URLClassLoader("application", new URL[0], own));
    try {
      errand
          .worker()
          .concurrency(1)
          .handle(
              TASK,
              (n, context) -> {
                String found = Thread.currentThread().getContextClassLoader().getName();
                Thread.currentThread()
                    .setContextClassLoader(new URLClassLoader("plugin", new URL[0], own));
                return found;
              })
          .start();
    } finally {
      Thread.currentThread().setContextClassLoader(own);
    }

    for (Run<String> run : runs) {
      assertThat(run.await(LONG)).isEqualTo("application");
    }
  }

  @Test
  void callbacksThatBlockHoldUpNoOther() throws Exception {
    int count = 40;
    CountDownLatch entered = new CountDownLatch(count);
    Semaphore gate = new Semaphore(0);
    for (int i = 0; i < count; i++) {
      errand
          .submit(TASK.call(i))
          .completion()
          .thenRun(
              () -> {
                entered.countDown();
                gate.acquireUninterruptibly();
              });
    }

    errand.worker().handle(TASK, (n, context) -> "done").start();

    try {
      assertThat(entered.await(LONG.toSeconds(), TimeUnit.SECONDS)).isTrue();
    } finally {
      gate.release(count);
    }
  }

  @Test
  void workersNameStartsItsIdWhichStaysUnique() {
    Worker.Builder builder = errand.worker().name("mailer-7").handle(TASK, (n, context) -> "");
    List<String> ids = List.of(builder.start().id(), builder.start().id());

    assertThat(ids).doesNotHaveDuplicates().allMatch(id -> id.startsWith("mailer-7:"));
    assertThat(errand.admin().workers()).extracting(WorkerInfo::id).hasSameElementsAs(ids);
  }
}
