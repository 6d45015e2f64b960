package dev.errand;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * A connection to one namespace of a backend. Open one with {@code dev.errand.core.Errands} and
 * share it. Any method that reaches the backend throws {@link BackendException} when it cannot.
 *
 * <p>A plain transport with no store keeps no state. There, whatever needs some, such as a key, a
 * limit or the outcome of a {@link Run}, throws {@link ErrandException}.
 */
public interface Errand extends AutoCloseable {
  /**
   * Submits a call. When this returns {@link Disposition#ACCEPTED}, the backend has the run.
   *
   * @throws IllegalArgumentException if the payload is past 8 MiB or 200 levels of nesting, or
   *     cannot be written as JSON; nothing is stored
   * @throws BackendException if the backend did not confirm in time; the run may exist, so give a
   *     key and {@link Call#uniqueFor} to a call that you will submit again
   */
  <R> Run<R> submit(Call<R> call);

  /**
   * Submits a call inside the application's transaction, on the database of the SQL store. The run
   * exists if and only if that transaction commits, and the handle can be used once it has. Errand
   * neither commits nor closes the connection.
   *
   * <p>Keys and limits are applied at the commit. So the handle's disposition and id are
   * provisional, until another of its methods is called after the commit. Before it, they throw
   * {@link RunExpiredException}.
   *
   * @throws ErrandException if the state is not kept in a SQL database
   * @throws IllegalArgumentException if the connection is in auto-commit mode
   * @throws BackendException with the {@link SQLException} as its cause, also for a deadlock or a
   *     serialization failure; roll back, and try the transaction again
   */
  <R> Run<R> submit(Connection transaction, Call<R> call);

  /** Submits calls as {@link #submit(Connection, Call)} does, in few round trips. */
  <R> List<Run<R>> submitAll(Connection transaction, List<? extends Call<? extends R>> calls);

  /**
   * Submits calls in few round trips, and answers in their order. Every call is validated before
   * the first is stored, but the whole is not atomic.
   */
  <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls);

  /**
   * As {@link #submitAll}, with the calls due one after another, spread evenly over a period. This
   * overrides their {@link Call#at} and {@link Call#after}.
   */
  default <R> List<Run<R>> scatter(List<? extends Call<? extends R>> calls, Scatter scatter) {
    return submitAll(scatter.<R>spread(calls));
  }

  /** The newest run of the task with this key, while it is retained. */
  <R> Optional<Run<R>> find(Task<?, R> task, String key);

  /**
   * The run of the task with this id, while it is retained.
   *
   * @throws IllegalArgumentException if the run belongs to another task
   */
  <R> Optional<Run<R>> findById(Task<?, R> task, String id);

  /** Begins to describe a worker. */
  Worker.Builder worker();

  /** The recurring work of the namespace. */
  Schedules schedules();

  /** A collection of the application's own documents. Its name may have 100 characters. */
  Documents documents(String collection);

  /** What operators see and do. */
  Admin admin();

  /** Whether this client's backend has the feature. */
  default boolean supports(Feature feature) {
    return true;
  }

  /** Closes the workers that were started from here, ends pending waits, and disconnects. */
  @Override
  void close();
}
