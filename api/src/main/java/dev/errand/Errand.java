package dev.errand;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * A client of one namespace on a backend, which submits calls and starts workers. Open one with
 * {@code dev.errand.core.Errands}, share it between threads, and close it when the application
 * stops.
 *
 * <p>A method that needs the backend throws {@link BackendException} if it cannot reach it, and
 * {@link IllegalStateException} once the client is closed.
 *
 * <p>A plain transport with no store keeps no state. On one, anything that needs state, such as a
 * key, a limit or the outcome of a {@link Run}, throws {@link ErrandException}. {@link #supports}
 * tells what is available.
 */
public interface Errand extends AutoCloseable {
  /**
   * Submits a call, and returns a handle to its run. If the handle's {@linkplain Run#disposition
   * disposition} is {@link Disposition#ACCEPTED}, the backend has stored the run.
   *
   * @throws IllegalArgumentException if the payload is larger than 8 MiB, has more than 200 levels
   *     of nesting, or would lose data as JSON; nothing is stored
   * @throws BackendException if the backend did not confirm in time. The run may exist even so; to
   *     make a call safe to submit again, give it a key and {@link Call#uniqueFor}.
   * @throws QueueFullException if the queue is at its maximum length
   */
  <R> Run<R> submit(Call<R> call);

  /**
   * Submits a call inside the application's JDBC transaction, which must be on the database of the
   * SQL store. The run exists if and only if the transaction commits. Errand neither commits nor
   * closes the connection.
   *
   * <p>Keys and limits are applied at the commit. So the handle's {@link Run#id} and {@link
   * Run#disposition} are provisional until one of its other methods is called after the commit.
   * Before the commit, those other methods throw {@link RunExpiredException}.
   *
   * @throws ErrandException if the state is not kept in a SQL database
   * @throws IllegalArgumentException if the connection is in auto-commit mode
   * @throws BackendException if a statement fails, as in a deadlock or a serialization failure. Its
   *     cause is the {@link SQLException}. Roll back, and try the transaction again.
   */
  <R> Run<R> submit(Connection transaction, Call<R> call);

  /**
   * Submits calls inside a transaction as {@link #submit(Connection, Call)} does, in few round
   * trips, and returns their handles in the same order.
   */
  <R> List<Run<R>> submitAll(Connection transaction, List<? extends Call<? extends R>> calls);

  /**
   * Submits calls in few round trips, and returns their handles in the same order. Every call is
   * validated before the first is stored, but storing them is not atomic. It throws what {@link
   * #submit(Call)} does.
   *
   * @throws QueueFullException if a queue is at its maximum length; the exception has the runs that
   *     were stored before that
   */
  <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls);

  /**
   * Submits calls as {@link #submitAll(List)} does, with their due times spread evenly over a
   * period. This overrides their {@link Call#at} and {@link Call#after}.
   */
  default <R> List<Run<R>> scatter(List<? extends Call<? extends R>> calls, Scatter scatter) {
    return submitAll(scatter.<R>spread(calls));
  }

  /**
   * Returns the newest run of the task with this key, or empty if there is none within its
   * retention. The task's aliases are searched too.
   */
  <R> Optional<Run<R>> find(Task<?, R> task, String key);

  /**
   * Returns the run with this id, or empty if it is unknown or past its retention.
   *
   * @throws IllegalArgumentException if the run belongs to another task
   */
  <R> Optional<Run<R>> findById(Task<?, R> task, String id);

  /** Returns a builder for a new worker that uses this client's connection. */
  Worker.Builder worker();

  /** Returns the schedules of the namespace. */
  Schedules schedules();

  /**
   * Returns a collection of the application's own documents. A collection need not be created
   * first.
   *
   * @param collection its name, of at most 100 characters
   */
  Documents documents(String collection);

  /** Returns the operations for inspecting and controlling the namespace. */
  Admin admin();

  /** Returns whether this client's backend has the feature. */
  default boolean supports(Feature feature) {
    return true;
  }

  /**
   * Closes the workers that this client started, as {@link Worker#close} does, and disconnects. A
   * thread that still awaits a run gets an {@link ErrandException}; the run itself continues.
   */
  @Override
  void close();
}
