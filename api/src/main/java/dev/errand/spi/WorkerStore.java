package dev.errand.spi;

import java.util.List;

/** Creates the sessions of workers, and lists the workers that are alive. */
public interface WorkerStore {
  /** Creates a session for a worker. The backend first learns of it at its first heartbeat. */
  WorkerSession session(WorkerSpec spec);

  /** Returns the description from the last heartbeat of each worker whose lease has not expired. */
  List<byte[]> live();
}
