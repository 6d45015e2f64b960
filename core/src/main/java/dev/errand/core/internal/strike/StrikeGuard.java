package dev.errand.core.internal.strike;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.Task;
import dev.errand.admin.Strike;
import dev.errand.core.internal.call.Catalogue;
import dev.errand.core.internal.data.Json;
import dev.errand.spi.HintListener;
import dev.errand.spi.NewRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Checks calls and claims against a cached snapshot of the strikes. A hint only marks the snapshot
 * as stale, and the next check reloads it. So no check uses a snapshot that is known to be stale,
 * and no other check reaches the backend. A check throws {@link BackendException} if the reload
 * fails.
 */
public final class StrikeGuard implements HintListener {
  private static final String PREFIX = StoredStrike.COLLECTION + '/';

  private final TaskStore store;
  private final Json json;
  private final Catalogue catalogue;
  private final AtomicLong changes = new AtomicLong();
  private final AtomicBoolean refreshing = new AtomicBoolean();
  private final ReentrantLock reading = new ReentrantLock();
  private volatile Snapshot snapshot = new Snapshot(List.of(), -1, 0);
  private boolean subscribed;
  private @Nullable BackendException failure;
  private long failedAt;

  public StrikeGuard(TaskStore store, Json json, Catalogue catalogue) {
    this.store = store;
    this.json = json;
    this.catalogue = catalogue;
  }

  public List<Strike> inForce() {
    return current().strikes;
  }

  /**
   * As {@link #inForce()}, for a caller that is in a transaction and must not wait for another
   * connection. If the snapshot is old, this reads through the transaction, which may see older
   * strikes than others do, and leaves the snapshot to the executor.
   */
  public List<Strike> inForce(TaskStore view, Executor background) {
    Snapshot seen = snapshot;
    if (seen.changes >= changes.get()) {
      return seen.strikes;
    }
    if (refreshing.compareAndSet(false, true)) {
      background.execute(this::refreshQuietly);
    }
    return StoredStrike.readAll(view.documents());
  }

  /** Whether one of the strikes matches a run, under its name or an alias from the catalogue. */
  public boolean matches(List<Strike> strikes, NewRun run) {
    return find(strikes, run.task(), catalogue.route(run.task()).aliases(), run.payload()) != null;
  }

  /** Whether one of the strikes matches the run that was made from this call. */
  public boolean matches(List<Strike> strikes, Call<?> call, NewRun run) {
    return call.task().isPresent()
        ? find(strikes, run.task(), call.task().get().aliases(), run.payload()) != null
        : matches(strikes, run);
  }

  /**
   * The strike that stops an attempt, or null. A hint can arrive later than a claim, so a match
   * counts only in a snapshot read after the claim: a run replayed after a restore is never struck.
   */
  public @Nullable Strike against(Task<?, ?> task, byte[] payload, long claimedAt) {
    Snapshot seen = current();
    Strike strike = find(seen.strikes, task.name(), task.aliases(), payload);
    if (strike == null || seen.readAt - claimedAt >= 0) {
      return strike;
    }
    changes.compareAndSet(seen.changes, seen.changes + 1);
    return find(inForce(), task.name(), task.aliases(), payload);
  }

  /** Makes the next check read the strikes. */
  public void changed() {
    changes.incrementAndGet();
  }

  @Override
  public void hinted(List<String> documents) {
    if (documents.stream().anyMatch(document -> document.startsWith(PREFIX))) {
      changed();
    }
  }

  @Override
  public void missed() {
    changed();
  }

  private void refreshQuietly() {
    try {
      current();
    } catch (RuntimeException e) {
      // The next check reads them again.
    } finally {
      refreshing.set(false);
    }
  }

  private @Nullable Strike find(
      List<Strike> strikes, String task, List<String> aliases, byte[] payload) {
    for (Strike strike : strikes) {
      String struck = strike.task().orElse(task);
      if ((struck.equals(task) || aliases.contains(struck))
          && (strike.condition().isEmpty()
              || FieldMatcher.meets(json.mapper.getFactory(), payload, strike.condition().get()))) {
        return strike;
      }
    }
    return null;
  }

  private Snapshot current() {
    Snapshot seen = snapshot;
    long wanted = changes.get();
    return seen.changes >= wanted ? seen : read(wanted);
  }

  /**
   * Threads that wait for a read share its failure, so an outage costs each of them one timeout.
   */
  private Snapshot read(long wanted) {
    long askedAt = System.nanoTime();
    reading.lock();
    try {
      if (snapshot.changes >= wanted) {
        return snapshot;
      }
      if (failure != null && failedAt - askedAt > 0) {
        throw new BackendException(String.valueOf(failure.getMessage()), failure);
      }
      return fetch();
    } finally {
      reading.unlock();
    }
  }

  private Snapshot fetch() {
    try {
      if (!subscribed) {
        // Closing the store ends the subscription.
        store.subscribe(Topic.DOCUMENT, this);
        subscribed = true;
      }
      long before = changes.get();
      long readAt = System.nanoTime();
      snapshot = new Snapshot(StoredStrike.readAll(store.documents()), before, readAt);
      return snapshot;
    } catch (BackendException e) {
      failure = e;
      failedAt = System.nanoTime();
      throw e;
    }
  }

  /**
   * The strikes, with the count of changes and the {@link System#nanoTime} from just before they
   * were read.
   */
  private record Snapshot(List<Strike> strikes, long changes, long readAt) {}
}
