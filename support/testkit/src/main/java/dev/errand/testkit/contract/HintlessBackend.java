package dev.errand.testkit.contract;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.spi.Backend;
import dev.errand.spi.HintListener;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** A backend that gives no hints about documents, and whose documents a test can cut off. */
final class HintlessBackend implements Backend {
  private final Backend backend;
  private final List<HintListener> listeners = new CopyOnWriteArrayList<>();
  private final AtomicInteger requests = new AtomicInteger();
  private volatile boolean cut;

  HintlessBackend(Backend backend) {
    this.backend = backend;
  }

  /** Tells the listeners that they have missed hints. */
  void admit() {
    listeners.forEach(HintListener::missed);
  }

  void setCut(boolean newCut) {
    cut = newCut;
  }

  /** How often the documents were asked for. */
  int requests() {
    return requests.get();
  }

  @Override
  public TaskStore open(StoreSettings settings) {
    TaskStore store = backend.open(settings);
    return (TaskStore)
        Proxy.newProxyInstance(
            TaskStore.class.getClassLoader(),
            new Class<?>[] {TaskStore.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("subscribe") && Topic.DOCUMENT.equals(arguments[0])) {
                listeners.add((HintListener) arguments[1]);
                return (Subscription) () -> {};
              }
              if (method.getName().equals("documents")) {
                requests.incrementAndGet();
                if (cut) {
                  throw new BackendException("The test has cut off the documents.");
                }
              }
              try {
                return method.invoke(store, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
