package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.Subscription;
import java.util.Optional;

/**
 * A connection to a backend that keeps the state of one namespace and delivers its runs to workers.
 * Its work is divided between role interfaces, such as {@link RunStore} and {@link WorkerStore}.
 *
 * <p>These rules hold for this interface and all of its roles. A method may be called from any
 * thread. It makes its change atomically, does a bounded amount of work on the server, and either
 * returns or throws {@link BackendException} in bounded time. A request that the store itself sends
 * twice, as after a reconnect, takes effect once.
 */
public interface TaskStore extends AutoCloseable {
  /** Returns the role that accepts, reads and cancels runs. */
  RunStore runs();

  /** Returns the role that registers workers and gives them runs. */
  WorkerStore workers();

  /** Returns the role that stores the steps of workflows. */
  StepStore steps();

  /** Returns the role that lists, replays and purges dead letters. */
  DeadLetterStore deadLetters();

  /** Returns the role that counts and controls queues. */
  QueueStore queues();

  /** Returns the role that stores documents, such as schedules. */
  DocumentStore documents();

  /** Returns the role that records the ended runs that are not yet in the history. */
  EndingStore endings();

  /**
   * Returns the role that accepts calls inside an application's transaction, if this store is in a
   * SQL database. The default is empty.
   */
  default Optional<TransactionStore> transactions() {
    return Optional.empty();
  }

  /** Returns the role that lists runs and reports what they wait for. */
  InspectionStore inspection();

  /** Returns the time by the backend's clock, in epoch milliseconds. */
  long now();

  /**
   * Subscribes to the hints of a topic, from every client of the namespace. Every change made after
   * this returns is followed by a hint, or by a call of {@link HintListener#missed}.
   */
  Subscription subscribe(Topic topic, HintListener listener);

  /** Disconnects. Stored state stays. */
  @Override
  void close();
}
