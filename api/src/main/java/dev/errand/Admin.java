package dev.errand;

import dev.errand.admin.DeadLetters;
import dev.errand.admin.Explanation;
import dev.errand.admin.History;
import dev.errand.admin.Page;
import dev.errand.admin.Queues;
import dev.errand.admin.RunFilter;
import dev.errand.admin.Strikes;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import java.util.List;
import java.util.Optional;

/**
 * Inspects and controls the runs, queues and workers of one namespace. Get it from {@link
 * Errand#admin}. A method that needs a {@link Feature} that the backend lacks throws {@link
 * ErrandException}.
 */
public interface Admin {
  /**
   * Returns the run with this id, of any task, or empty if it is unknown or past its retention. The
   * handle gives the result as JSON text.
   */
  Optional<Run<String>> run(String id);

  /**
   * Returns the newest retained run of the named task with this key, or empty if there is none. The
   * task's aliases are searched too, as long as a live worker knows them. The handle gives the
   * result as JSON text.
   */
  Optional<Run<String>> find(String task, String key);

  /**
   * Returns the first page of the runs that match the filter.
   *
   * <p>Runs are listed by state: running, queued, waiting and scheduled, each of these queue by
   * queue; then dead letters; and last succeeded and cancelled runs. Queued runs come in the order
   * in which they would start, waiting and scheduled runs by due time, and ended runs latest first.
   * A run that changes state between two pages can be missed, or appear twice.
   *
   * <p>The search for one page is limited in time. So if few of very many runs match, a page can be
   * short or empty and still have a {@link Page#next}.
   *
   * <p>Succeeded and cancelled runs are listed only while their own retention is running. That
   * leaves out the {@linkplain RunStatus#steps steps} of workflows, and runs that were cancelled
   * because they depend on a dead letter, whose replay would bring them back.
   *
   * @param size the maximum number of runs, from 1 to 1,000
   * @throws IllegalArgumentException if the size is out of range
   */
  Page<RunStatus> runs(RunFilter filter, int size);

  /**
   * Returns a further page of {@link #runs(RunFilter, int)}.
   *
   * @param cursor the {@link Page#next} of the previous page, for the same filter
   * @throws IllegalArgumentException if the size is out of range, or the cursor is malformed
   */
  Page<RunStatus> runs(RunFilter filter, int size, String cursor);

  /**
   * Explains why a run has not started, and what would let it start. Returns empty if the run is
   * unknown or past its retention.
   */
  Optional<Explanation> explain(String id);

  /** Returns the operations on dead letters, the runs that have failed. */
  DeadLetters deadLetters();

  /**
   * Returns the history of ended runs, which needs a database. It is empty on a backend with no
   * database, such as Redis or RabbitMQ alone, and when the history retention is zero.
   */
  Optional<History> history();

  /** Returns the operations on queues. */
  Queues queues();

  /** Returns the operations on strikes, the rules that block matching runs. */
  Strikes strikes();

  /** Returns the live workers, those whose lease has not expired, in order of id. */
  List<WorkerInfo> workers();

  /** Returns the tasks that the live workers handle, in order of name. */
  List<TaskInfo> catalogue();
}
