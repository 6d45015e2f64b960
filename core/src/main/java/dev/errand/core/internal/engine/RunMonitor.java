package dev.errand.core.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.RunExpiredException;
import dev.errand.Subscription;
import dev.errand.core.internal.platform.Threads;
import dev.errand.spi.HintListener;
import dev.errand.spi.Portion;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports the state of runs to observers until the runs end. One thread reads each run once after
 * subscribing, and again only when a hint names it or hints were missed, so any number of waits
 * share a few requests.
 */
public final class RunMonitor implements HintListener, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RunMonitor.class);
  private static final int BATCH = 500;
  private static final long RETRY_MILLIS = 250;

  private final TaskStore store;
  private final Topic topic;
  private final Set<RunStore.Part> parts;
  private final Map<String, List<Observer>> observers = new HashMap<>();

  /** The ids of the runs that must be read again. */
  private final Set<String> unread = new LinkedHashSet<>();

  private @Nullable Thread thread;
  private boolean subscribed;
  private boolean closed;

  RunMonitor(TaskStore store, Topic topic, Set<RunStore.Part> parts) {
    this.store = store;
    this.topic = topic;
    this.parts = parts;
  }

  public synchronized Subscription follow(String id, Observer observer) {
    if (closed) {
      throw Engine.closedError();
    }
    if (thread == null) {
      thread = Threads.daemons("errand-follower").newThread(this::run);
      thread.start();
    }
    observers.computeIfAbsent(id, unused -> new ArrayList<>(1)).add(observer);
    unread.add(id);
    notifyAll();
    return () -> unfollow(id, observer);
  }

  @Override
  public synchronized void hinted(List<String> ids) {
    for (String id : ids) {
      if (observers.containsKey(id) && unread.add(id)) {
        notifyAll();
      }
    }
  }

  @Override
  public synchronized void missed() {
    unread.addAll(observers.keySet());
    notifyAll();
  }

  @Override
  public void close() {
    List<Observer> remaining = new ArrayList<>();
    synchronized (this) {
      closed = true;
      observers.values().forEach(remaining::addAll);
      observers.clear();
      notifyAll();
    }
    remaining.forEach(
        observer ->
            observer.lost(
                new ErrandException("The Errand was closed during the wait. The run goes on.")));
  }

  private synchronized void unfollow(String id, Observer observer) {
    List<Observer> list = observers.get(id);
    if (list != null && list.remove(observer) && list.isEmpty()) {
      observers.remove(id);
      unread.remove(id);
    }
  }

  /**
   * The thread's loop, which survives anything that a read throws. After a failure the batch size
   * drops to 1, so an unreadable record does not block the others.
   */
  private void run() {
    try {
      int size = BATCH;
      boolean warned = false;
      for (Map<String, List<Observer>> batch = next(size); !batch.isEmpty(); batch = next(size)) {
        try {
          read(batch);
          size = Math.min(BATCH, 2 * size);
          warned = false;
        } catch (RuntimeException | Error e) {
          size = 1;
          hinted(List.copyOf(batch.keySet()));
          if (e instanceof BackendException || warned) {
            LOG.debug("Waits go on when their runs can be read: {}", e.getMessage());
          } else {
            warned = true;
            LOG.warn("Runs that are awaited could not be read, and are tried again.", e);
          }
          Thread.sleep(RETRY_MILLIS);
        }
      }
    } catch (InterruptedException e) {
      close();
    }
  }

  /**
   * Waits for the next runs to read, with a snapshot of their observers. An observer added later is
   * left out, since this read may be older than what it has already seen.
   */
  private synchronized Map<String, List<Observer>> next(int size) throws InterruptedException {
    Map<String, List<Observer>> batch = new LinkedHashMap<>();
    while (batch.isEmpty() && !closed) {
      for (Iterator<String> ids = unread.iterator();
          ids.hasNext() && batch.size() < size;
          ids.remove()) {
        String id = ids.next();
        List<Observer> list = observers.get(id);
        if (list != null) {
          batch.put(id, List.copyOf(list));
        }
      }
      if (batch.isEmpty()) {
        wait();
      }
    }
    return batch;
  }

  private void read(Map<String, List<Observer>> batch) {
    if (!subscribed) {
      // Closing the store ends the subscription.
      store.subscribe(topic, this);
      subscribed = true;
    }
    List<String> ids = List.copyOf(batch.keySet());
    while (!ids.isEmpty()) {
      Portion<StoredRun> portion = store.runs().readSome(ids, parts);
      Map<String, StoredRun> runs = new HashMap<>();
      portion.items().forEach(run -> runs.put(run.id(), run));
      for (String id : ids.subList(0, portion.examined())) {
        requireNonNull(batch.get(id))
            .forEach(observer -> notifyObserver(observer, id, runs.get(id)));
        // These observers have been notified, so a failure later in the batch must not repeat this
        // run.
        batch.remove(id);
      }
      ids = ids.subList(portion.examined(), ids.size());
    }
  }

  private void notifyObserver(Observer observer, String id, @Nullable StoredRun run) {
    if (run == null) {
      observer.lost(new RunExpiredException(id));
    } else {
      observer.seen(run);
    }
    if (run == null || run.state().isEnded()) {
      unfollow(id, observer);
    }
  }

  /**
   * Receives the state of one run. Its methods run on the monitor's thread, so they must not block.
   */
  public interface Observer {
    /** The run as it was a moment ago. No call follows one with a run that has ended. */
    void seen(StoredRun run);

    /** The run can no longer be followed. */
    void lost(RuntimeException reason);
  }
}
