package dev.errand.core.internal.run;

import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.internal.engine.RunMonitor;
import dev.errand.spi.StoredRun;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a watcher the changes of a run, in order. A slow watcher gets only the latest. */
final class RunWatch implements RunMonitor.Observer, Subscription {
  private static final Logger LOG = LoggerFactory.getLogger(RunWatch.class);

  private final Consumer<? super RunStatus> watcher;
  private final Function<StoredRun, RunStatus> view;
  private final Executor executor;

  /** The state being delivered, and at most one newer state. */
  private final Deque<StoredRun> pending = new ArrayDeque<>();

  private @Nullable StoredRun last;
  private volatile boolean closed;

  RunWatch(
      Consumer<? super RunStatus> watcher, Function<StoredRun, RunStatus> view, Executor executor) {
    this.view = view;
    this.watcher = watcher;
    this.executor = executor;
  }

  @Override
  public synchronized void seen(StoredRun run) {
    if (last != null
        && last.state() == run.state()
        && last.attempts() == run.attempts()
        && Arrays.equals(last.progress(), run.progress())) {
      return;
    }
    last = run;
    if (pending.size() == 2) {
      pending.removeLast();
    }
    pending.addLast(run);
    if (pending.size() == 1) {
      executor.execute(() -> deliver(run));
    }
  }

  @Override
  public void lost(RuntimeException reason) {
    LOG.debug("A watch ends before its run does: {}", reason.getMessage());
  }

  @Override
  public void close() {
    closed = true;
  }

  private void deliver(StoredRun first) {
    for (StoredRun run = first; run != null && !closed; run = advance()) {
      try {
        watcher.accept(view.apply(run));
      } catch (RuntimeException | Error e) {
        LOG.warn("A watcher of run {} threw.", run.id(), e);
      }
    }
  }

  private synchronized @Nullable StoredRun advance() {
    pending.removeFirst();
    return pending.peekFirst();
  }
}
