package dev.errand.core.internal.worker;

import dev.errand.Errand;
import dev.errand.core.internal.engine.Engine;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The open workers of one client. */
public final class Workers {
  private final Engine engine;
  private final Errand client;
  private final Set<WorkerLoop> open = new HashSet<>();
  private boolean closed;

  public Workers(Engine engine, Errand client) {
    this.engine = engine;
    this.client = client;
  }

  /**
   * Closes every worker. If called from one of their handlers, it only begins the close, and
   * returns false.
   */
  public boolean close() {
    List<WorkerLoop> closing;
    synchronized (this) {
      closed = true;
      closing = List.copyOf(open);
    }
    closing.forEach(WorkerLoop::beginClose);
    if (closing.stream().anyMatch(WorkerLoop::isCallerAHandler)) {
      return false;
    }
    closing.forEach(WorkerLoop::close);
    return true;
  }

  WorkerLoop start(WorkerSettings settings) {
    WorkerLoop worker = new WorkerLoop(engine, settings, this::unregister);
    register(worker);
    if (engine.archiver != null) {
      engine.archiver.start();
    }
    worker.start();
    if (engine.harness != null) {
      engine.harness.started(client, worker);
    }
    return worker;
  }

  private synchronized void register(WorkerLoop worker) {
    if (closed) {
      throw Engine.closedError();
    }
    open.add(worker);
  }

  private synchronized void unregister(WorkerLoop worker) {
    open.remove(worker);
  }
}
