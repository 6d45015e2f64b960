package dev.errand;

import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;

/**
 * Claims runs from the backend and executes their handlers. Create one with {@link Errand#worker}.
 * A worker keeps the JVM alive until it is closed, reconnects by itself after an outage, and by
 * default closes when the JVM shuts down, as on SIGTERM.
 */
public interface Worker extends AutoCloseable {
  /** Returns the id under which {@link Admin#workers} lists this worker. */
  String id();

  /** Returns whether the worker's {@link #health} is {@link Health#READY}. */
  default boolean isHealthy() {
    return health() == Health.READY;
  }

  /**
   * Returns the worker's health, for a health check. It returns at once, and never contacts the
   * backend.
   */
  Health health();

  /** Stops claiming runs, and hands back those that have not started. Running handlers continue. */
  void pause();

  /** Undoes {@link #pause}. */
  void resume();

  /**
   * Changes how many handlers may execute at once. Lowering the number interrupts no handler.
   *
   * @throws IllegalArgumentException if the number is below 1
   */
  void setConcurrency(int concurrency);

  /**
   * Waits until this worker executes nothing, and finds no run that is due and free to start. Runs
   * that are due later or wait for a limit do not keep it busy, but a schedule's occurrence that is
   * due now does.
   *
   * @param limit how long to wait
   * @throws TimeoutException if the worker is still busy after that time
   */
  void awaitIdle(Duration limit) throws InterruptedException, TimeoutException;

  /**
   * Blocks until this worker's queues hold no run of its tasks that is due, running or between
   * attempts, and then closes the worker. Runs whose first attempt is due later are left in their
   * queues. The worker submits the occurrences of schedules that are due now, and no later ones.
   */
  void runUntilEmpty() throws InterruptedException;

  /**
   * Shuts the worker down gracefully. It stops claiming, hands back the runs that have not started,
   * and returns once the outcomes of the running handlers are recorded. Handlers that are still
   * running at the end of the {@linkplain Builder#gracePeriod grace period} are interrupted, and
   * their runs are handed back. Handing a run back does not use an attempt. Called from one of the
   * worker's own handlers, this begins the shutdown and returns at once.
   */
  @Override
  void close();

  /** The health of a worker. */
  enum Health {
    /** The worker has not reached the backend yet. */
    STARTING,
    /** The worker claims runs, or would if it were not paused. */
    READY,
    /**
     * The worker's last request failed, or has had no reply for 3 seconds. The worker keeps trying.
     */
    DISCONNECTED,
    /** The worker is closing, and waits for its handlers. */
    DRAINING,
    /** The worker has closed. */
    CLOSED,
    /**
     * The worker's own thread has died, or has made no progress for a minute. An outage does not
     * cause this.
     */
    STUCK
  }

  /** Configures and starts a {@link Worker}. Not safe to share between threads. */
  interface Builder {
    /**
     * Sets the handler of a task, and makes the worker serve the task's queue.
     *
     * @throws IllegalArgumentException if the task's name or one of its aliases already has a
     *     handler
     * @throws ErrandException if the task has a limit, and the backend does not support limits
     */
    <P, R> Builder handle(Task<P, R> task, TaskHandler<P, R> handler);

    /**
     * Adds a schedule, which the worker {@linkplain Schedules#put stores} when it starts, or as
     * soon as it reaches the backend. The schedule stays stored after the worker closes.
     *
     * @throws IllegalArgumentException if the builder has a schedule of this name already, or its
     *     call cannot be stored
     * @throws ErrandException if the backend does not support schedules
     */
    Builder schedule(Schedule schedule);

    /**
     * Adds a workflow, with its inline steps and its nested workflows, and makes the worker serve
     * their queues. The tasks that it runs need handlers too, on this worker or on another.
     *
     * @throws IllegalArgumentException if a task or another workflow has its name
     * @throws ErrandException if the backend does not support workflows
     */
    Builder handle(Workflow<?, ?> workflow);

    /**
     * Sets how many handlers may execute at once. The default is 16.
     *
     * @throws IllegalArgumentException if the number is below 1
     */
    Builder concurrency(int concurrency);

    /**
     * Sets the maximum number of runs that the worker claims in advance, beyond those executing.
     * Zero turns prefetching off. By default the worker prefetches as many runs as it expects to
     * start within 20 ms, up to 4 times its concurrency.
     *
     * <p>Whatever the setting, a worker prefetches only while its handlers average under 20 ms and
     * its payloads are under 32 KiB. It hands back a run that has not started after 100 ms.
     *
     * @throws IllegalArgumentException if the number is negative
     */
    Builder prefetch(int runs);

    /**
     * Makes the worker serve this queue too, or changes the queue's weight from the default of 1.
     * While several queues have runs, each gets a share of the claims in proportion to its weight.
     *
     * @throws IllegalArgumentException if the weight is below 1
     */
    Builder queue(String name, int weight);

    /**
     * Makes the worker serve exactly these queues, whatever queues its tasks name.
     *
     * @throws IllegalArgumentException if no queue is given
     */
    Builder onlyQueues(String... names);

    /**
     * Sets the lease: how long the backend waits without hearing from this worker before it gives
     * the worker's runs to others. The worker renews the lease by itself, so it does not limit how
     * long a handler may take. The default is 30 seconds.
     *
     * @throws IllegalArgumentException if the lease is shorter than 100 ms
     */
    Builder lease(Duration lease);

    /**
     * Sets how long {@link Worker#close} waits for running handlers before it interrupts them. The
     * default is 25 seconds.
     */
    Builder gracePeriod(Duration period);

    /**
     * Sets the start of the worker's {@linkplain Worker#id id}, such as a pod's name. The process
     * id and a random part follow it. The default is the host's name.
     */
    default Builder name(String name) {
      throw new UnsupportedOperationException("This builder cannot name a worker.");
    }

    /**
     * Sets the factory of the handlers' threads. The default creates platform threads, which the
     * operating system time-slices, so a CPU-bound handler cannot starve the others. For thousands
     * of handlers that mostly wait, pass {@code
     * Thread.ofVirtual().inheritInheritableThreadLocals(false).factory()} on Java 21 or later.
     */
    default Builder threadFactory(ThreadFactory factory) {
      throw new UnsupportedOperationException("This builder cannot take a thread factory.");
    }

    /**
     * Sets the retry policy of this worker's tasks that have none of their own. The default is 4
     * attempts, 2, 4 and 8 seconds apart.
     */
    default Builder defaultRetry(Retry retry) {
      throw new UnsupportedOperationException("This builder cannot take a default retry policy.");
    }

    /**
     * Sets the timeout of this worker's tasks that have none of their own. It applies to each step
     * of a workflow, and not to the workflow as a whole. By default there is none.
     *
     * @throws IllegalArgumentException if the timeout is not positive
     */
    default Builder defaultTimeout(Duration timeout) {
      throw new UnsupportedOperationException("This builder cannot take a default timeout.");
    }

    /** Adds a service, which starts after those added before it and stops before them. */
    Builder service(WorkerService service);

    /** Sets whether the JVM's shutdown closes the worker. The default is true. */
    Builder closeOnShutdown(boolean close);

    /**
     * Starts a worker. An unreachable backend does not make this throw: the worker begins to claim
     * once the backend is reachable.
     *
     * @throws IllegalStateException if the client is closed, or if no task has a handler and no
     *     queue is named. A worker that only names queues handles the {@link BuiltInTasks} on them.
     * @throws ErrandException if a service cannot start
     */
    Worker start();
  }
}
