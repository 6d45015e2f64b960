package dev.errand;

import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;

/**
 * Claims runs and executes their handlers. A worker keeps the JVM alive until it is closed, waits
 * out an outage by itself, and closes when the JVM gets SIGTERM.
 */
public interface Worker extends AutoCloseable {
  /** The name under which {@link Admin#workers} lists this worker. */
  String id();

  /** Whether its {@link #health} is {@link Health#READY}. */
  default boolean isHealthy() {
    return health() == Health.READY;
  }

  /** How the worker is, for a health check. It answers at once, and never asks the backend. */
  Health health();

  /** Stops claiming, and hands back what has not started. Running handlers go on. */
  void pause();

  /** Undoes {@link #pause}. */
  void resume();

  /** Changes how many handlers may execute at once. Lowering it interrupts none. */
  void setConcurrency(int concurrency);

  /**
   * Waits until this worker executes nothing and finds nothing that is due and free to start. Runs
   * that are due later, or wait for a limit, do not count. An occurrence of a schedule that is due
   * now does.
   */
  void awaitIdle(Duration limit) throws InterruptedException, TimeoutException;

  /**
   * Works until this worker's queues hold no run of its tasks that is due, running or between
   * attempts, and then closes the worker. Runs whose first attempt is due later stay. The worker
   * submits the occurrences of schedules that are due now, and no later ones.
   */
  void runUntilEmpty() throws InterruptedException;

  /**
   * Stops claiming, hands back what has not started, and returns when the outcomes of the running
   * handlers are recorded. At the end of the grace period it interrupts them and hands their runs
   * back. None of this uses an attempt.
   */
  @Override
  void close();

  /** How a worker is. */
  enum Health {
    /** It has not reached the backend yet. */
    STARTING,
    /** It claims runs, or would if it were not paused. */
    READY,
    /** Its last request to the backend failed, or has had no answer for 3 seconds. It waits. */
    DISCONNECTED,
    /** It is closing, and waits for its handlers. */
    DRAINING,
    /** It has closed. */
    CLOSED,
    /** Its claim loop has died, or has not moved for a minute. An outage does not cause this. */
    STUCK
  }

  /** Describes a worker. Not safe to share between threads. */
  interface Builder {
    /**
     * Adds a task, and serves its queue.
     *
     * @throws IllegalArgumentException if its name or an alias has a handler already
     */
    <P, R> Builder handle(Task<P, R> task, TaskHandler<P, R> handler);

    /**
     * Adds a schedule, which is {@linkplain Schedules#put put} when the worker starts or, if the
     * backend is away, when it is back. The schedule stays after the worker closes.
     *
     * @throws IllegalArgumentException if the builder has a schedule of this name already, or its
     *     call cannot be stored
     */
    Builder schedule(Schedule schedule);

    /**
     * Adds a workflow, with its inline steps and the workflows that it runs, and serves their
     * queues. The tasks that it runs need handlers too, on this worker or on another.
     *
     * @throws IllegalArgumentException if a task or another workflow has its name
     */
    Builder handle(Workflow<?, ?> workflow);

    /** Sets how many handlers may execute at once. The default is 16. */
    Builder concurrency(int concurrency);

    /**
     * Sets the most runs to hold beyond those executing. The default is 4 times the concurrency. A
     * worker claims ahead only while its handlers take under 20 ms, by default no more than it can
     * start in that time, and hands back what it has not started after 100 ms.
     */
    Builder prefetch(int runs);

    /**
     * Serves this queue as well, or changes its weight from the default of 1. While several queues
     * have runs, each gets a share of the claims in proportion to its weight.
     */
    Builder queue(String name, int weight);

    /** Serves these queues and no others, whatever queues the tasks name. */
    Builder onlyQueues(String... names);

    /**
     * Sets how long after the worker was last heard from its runs go to other workers. The default
     * is 30 seconds, and the least is 100 ms.
     */
    Builder lease(Duration lease);

    /** Sets how long {@link Worker#close} waits for handlers. The default is 25 seconds. */
    Builder gracePeriod(Duration period);

    /**
     * Sets the start of the worker's {@linkplain Worker#id id}, such as a pod's name. The process
     * id and a random part follow it. The default is the host's name.
     */
    default Builder name(String name) {
      throw new UnsupportedOperationException("This builder cannot name a worker.");
    }

    /**
     * Sets where the handlers' threads come from. The default makes platform threads, which the
     * system takes turns between, so a handler that computes starves no other. For thousands of
     * handlers that mostly wait, pass {@code
     * Thread.ofVirtual().inheritInheritableThreadLocals(false).factory()} on Java 21 or later.
     */
    default Builder threadFactory(ThreadFactory factory) {
      throw new UnsupportedOperationException("This builder cannot take a thread factory.");
    }

    /** Sets the retry policy of this worker's tasks that have none of their own. */
    default Builder defaultRetry(Retry retry) {
      throw new UnsupportedOperationException("This builder cannot take a default retry policy.");
    }

    /**
     * Sets the timeout of this worker's tasks that have none of their own. It applies to each step
     * of a workflow, and not to the whole.
     */
    default Builder defaultTimeout(Duration timeout) {
      throw new UnsupportedOperationException("This builder cannot take a default timeout.");
    }

    /** Adds a service, which starts after those added before it and stops before them. */
    Builder service(WorkerService service);

    /** Sets whether the JVM's shutdown closes the worker. The default is true. */
    Builder closeOnShutdown(boolean close);

    /**
     * Starts a worker. If the backend is away, the worker begins to claim when it is back.
     *
     * @throws IllegalStateException if no task has a handler and no queue is named; a worker that
     *     only names queues handles the {@link BuiltInTasks} on them
     * @throws ErrandException if a service cannot start
     */
    Worker start();
  }
}
