package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.EngineGroup.ECHO;
import static dev.errand.testkit.contract.EngineGroup.ECHOING;
import static dev.errand.testkit.contract.EngineGroup.FAILING;
import static dev.errand.testkit.contract.EngineGroup.HOUR;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Subscription;
import dev.errand.core.Errands;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.HintListener;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.Transport;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.spi.WorkerStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A transport in front of a store that gives no hints of work, so that it alone wakes workers. */
@Tag("paired")
abstract class WakeUpGroup {
  private static final Set<Class<?>> ROLES = Set.of(WorkerStore.class, WorkerSession.class);

  private final Sandbox sandbox;
  private final Broker broker;
  private final String namespace;
  private final AtomicInteger heartbeats = new AtomicInteger();
  private final Backend muffled;

  WakeUpGroup(Sandbox sandbox, Broker broker) {
    this.sandbox = sandbox;
    this.broker = broker;
    this.namespace = sandbox.newNamespace();
    this.muffled =
        settings -> (TaskStore) muffle(TaskStore.class, sandbox.backend().open(settings));
  }

  @Test
  void aWorkerIsWokenForEachRunAndNotLeftToItsHeartbeat() throws Exception {
    Errand client = connect(broker);
    connect(broker).worker().handle(ECHO, ECHOING).start().awaitIdle(LONG);

    for (String payload : EngineGroup.numbers(10)) {
      assertThat(client.submit(ECHO.call(payload)).await(LONG)).isEqualTo(payload);
    }

    assertThat(heartbeats).hasValueLessThan(6);
  }

  @Test
  void aWakeUpNamesItsQueueAlsoFromAClientThatClosesAtOnce() {
    List<String> woken = watch();

    try (Errand client = connect(broker)) {
      client.submit(ECHO.call("a").queue("é.x"));
    }

    eventually(() -> assertThat(woken).containsExactly("é.x"));
  }

  @Test
  void aReplayAndAResumeWakeWorkers() throws Exception {
    Errand client = connect(broker);
    Run<String> run;
    try (Errand other =
        Errands.builder().backend(sandbox.backend()).namespace(namespace).connect()) {
      other.worker().handle(ECHO, FAILING).start();
      run = other.submit(ECHO.call("a").retry(Retry.none()));
      run.outcome(LONG);
    }
    List<String> woken = watch();

    client.admin().deadLetters().replay(run.id());
    eventually(() -> assertThat(woken).containsExactly("default"));
    client.admin().queues().resume("other");
    eventually(() -> assertThat(woken).containsExactly("default", "other"));
  }

  @Test
  void aRunWhoseWakeUpIsLostOrDoubledExecutesOnce() throws Exception {
    List<String> executed = new CopyOnWriteArrayList<>();
    Errand lossy = connect(repeatingBroadcasts(0));
    Errand doubling = connect(repeatingBroadcasts(2));
    for (int i = 0; i < 2; i++) {
      connect(broker)
          .worker()
          .handle(ECHO, EngineGroup.noting(executed))
          .lease(Duration.ofSeconds(3))
          .start()
          .awaitIdle(LONG);
    }

    doubling.submit(ECHO.call("doubled")).await(LONG);
    lossy.submit(ECHO.call("lost")).await(LONG);

    assertThat(executed).containsExactly("doubled", "lost");
  }

  private Errand connect(Broker through) {
    return sandbox.closing(
        Errands.builder().broker(through).store(muffled).namespace(namespace).connect());
  }

  /** The queues that a worker of the default queue is told of, from when it is listening. */
  private List<String> watch() {
    StoreSettings settings = new StoreSettings(namespace, HOUR.toMillis(), 0, Optional.empty());
    TaskStore store = sandbox.closing(Errands.paired(broker, muffled).open(settings));
    store.workers().session(new WorkerSpec(List.of("default"), Set.of("echo"), 30_000));
    List<String> woken = new CopyOnWriteArrayList<>();
    store.subscribe(
        Topic.WORK,
        new HintListener() {
          @Override
          public void hinted(List<String> queues) {
            woken.addAll(queues);
          }

          @Override
          public void missed() {}
        });
    eventually(() -> assertThat(woken).containsExactly("default"));
    woken.clear();
    return woken;
  }

  private Broker repeatingBroadcasts(int times) {
    return name -> {
      Transport transport = broker.open(name);
      return (Transport)
          Proxy.newProxyInstance(
              Transport.class.getClassLoader(),
              new Class<?>[] {Transport.class},
              (proxy, method, arguments) -> {
                if (!method.getName().equals("broadcast")) {
                  return method.invoke(transport, arguments);
                }
                for (int i = 0; i < times; i++) {
                  method.invoke(transport, arguments);
                }
                return null;
              });
    };
  }

  private Object muffle(Class<?> role, Object target) {
    return Proxy.newProxyInstance(
        role.getClassLoader(),
        new Class<?>[] {role},
        (proxy, method, arguments) -> {
          if (method.getName().equals("subscribe") && Topic.WORK.equals(arguments[0])) {
            return (Subscription) () -> {};
          }
          heartbeats.addAndGet(method.getName().equals("heartbeat") ? 1 : 0);
          try {
            Object answer = method.invoke(target, arguments);
            return ROLES.contains(method.getReturnType())
                ? muffle(method.getReturnType(), answer)
                : answer;
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          }
        });
  }
}
