package dev.errand.admin;

import dev.errand.internal.Durations;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * One reason why a run has not started, in an {@link Explanation}. A list of run ids in an obstacle
 * has at most 20. Later releases may add cases, so fall back on {@link #reason} and {@link
 * #remedy}, whose wording may change.
 */
public sealed interface Obstacle {
  /** Describes the obstacle, in a sentence or two on one line. */
  String reason();

  /** Describes what would remove the obstacle, in a sentence or two on one line. */
  String remedy();

  /** Returns the ids of the other runs that are involved, such as the holders of a limit. */
  default List<String> runIds() {
    return List.of();
  }

  /**
   * The run is due later.
   *
   * @param dueAt when it is due
   * @param remaining how long until then
   * @param failedAttempts the attempts that it has used; above 0 if it waits for a retry
   */
  record NotDue(Instant dueAt, Duration remaining, int failedAttempts) implements Obstacle {
    @Override
    public String reason() {
      String subject =
          failedAttempts == 0 ? "It" : "Attempt " + failedAttempts + " failed, and the next";
      return subject + " is due at " + dueAt + ", in " + Durations.show(remaining) + ".";
    }

    @Override
    public String remedy() {
      return "It can start then.";
    }
  }

  /**
   * A concurrency limit has no room for the run.
   *
   * @param limit the limit, for a person to read
   * @param held how many runs hold it
   * @param runIds the ids of the holders, followed by those of queued runs that have room reserved.
   *     Some may be missing when thousands of runs are running.
   */
  record ConcurrencyLimit(String limit, int held, List<String> runIds) implements Obstacle {
    /** Copies the list. */
    public ConcurrencyLimit {
      runIds = List.copyOf(runIds);
    }

    @Override
    public String reason() {
      String start = "It waits for the limit of " + limit;
      if (runIds.isEmpty()) {
        return start + (held == 0 ? "." : ", held by " + Wording.count(held, "run") + ".");
      }
      String how =
          held == 0
              ? ", promised to "
              : held < runIds.size() ? ", held by or promised to " : ", held by ";
      return start + how + Wording.runs(runIds, held) + ".";
    }

    @Override
    public String remedy() {
      return "Room is made when a run that has the limit ends, or is cancelled.";
    }
  }

  /**
   * A rate limit has no permit for the run.
   *
   * @param limit the limit, for a person to read
   * @param nextPermitAt when the limit next gains a permit; empty if its bucket is full, and queued
   *     runs have reserved the permits
   */
  record RateLimited(String limit, Optional<Instant> nextPermitAt) implements Obstacle {
    @Override
    public String reason() {
      return "It waits for the rate limit of " + limit + ".";
    }

    @Override
    public String remedy() {
      return nextPermitAt
          .map(time -> "The next permit comes at " + time + ", for the first run in line.")
          .orElse("The permits are promised to queued runs, which start first.");
    }
  }

  /**
   * A circuit breaker is open.
   *
   * @param limit the breaker, for a person to read
   * @param trialAt when it lets one attempt through; empty if that time has come
   * @param runIds the ids of the runs that are making that attempt, or are queued for it
   */
  record OpenBreaker(String limit, Optional<Instant> trialAt, List<String> runIds)
      implements Obstacle {
    /** Copies the list. */
    public OpenBreaker {
      runIds = List.copyOf(runIds);
    }

    @Override
    public String reason() {
      return "The circuit breaker of " + limit + " is open.";
    }

    @Override
    public String remedy() {
      String trial = runIds.isEmpty() ? "" : ", by " + Wording.runs(runIds, 0) + ",";
      return trialAt
          .map(time -> "It lets one attempt through at " + time + ", and closes if that succeeds.")
          .orElse("It closes if the one attempt that it lets through" + trial + " succeeds.");
    }
  }

  /**
   * An earlier run with the same key, which was replaced or cancelled, is still executing.
   *
   * @param holder the id of that run
   */
  record BusyKey(String holder) implements Obstacle {
    @Override
    public String reason() {
      return "An attempt of run " + holder + ", which has the same key, is still executing.";
    }

    @Override
    public String remedy() {
      return "The key is free when that handler returns, or its worker's lease expires.";
    }

    @Override
    public List<String> runIds() {
      return List.of(holder);
    }
  }

  /**
   * Some of the run's dependencies have not succeeded yet.
   *
   * @param count how many have not
   * @param runIds the ids of the first of them
   */
  record OpenDependencies(int count, List<String> runIds) implements Obstacle {
    /** Copies the list. */
    public OpenDependencies {
      runIds = List.copyOf(runIds);
    }

    @Override
    public String reason() {
      return "It depends on " + Wording.runs(runIds, count) + ".";
    }

    @Override
    public String remedy() {
      return "It can start when " + (count == 1 ? "that has" : "those have") + " succeeded.";
    }
  }

  /**
   * The run is a workflow, and waits for its steps.
   *
   * @param steps the names of those that have started and not ended
   * @param runIds the first of their runs that have not ended
   */
  record OpenSteps(List<String> steps, List<String> runIds) implements Obstacle {
    /** Copies the lists. */
    public OpenSteps {
      steps = List.copyOf(steps);
      runIds = List.copyOf(runIds);
    }

    @Override
    public String reason() {
      return "It is a workflow that waits for its " + Wording.names("step", steps) + ".";
    }

    @Override
    public String remedy() {
      return "It goes on when a step ends"
          + (runIds.isEmpty() ? "." : ": see " + Wording.runs(runIds, 0) + ".");
    }
  }

  /**
   * The run's queue is paused.
   *
   * @param queue its name
   */
  record PausedQueue(String queue) implements Obstacle {
    @Override
    public String reason() {
      return "The queue " + Text.quote(queue) + " is paused.";
    }

    @Override
    public String remedy() {
      return "Resume the queue.";
    }
  }

  /**
   * A strike matches the run.
   *
   * @param strike the strike
   */
  record Struck(Strike strike) implements Obstacle {
    @Override
    public String reason() {
      return "The strike on "
          + Text.escape(strike.toString())
          + " makes it a dead letter when a worker claims it.";
    }

    @Override
    public String remedy() {
      return "Restore the strike before that, or afterwards and replay the run.";
    }
  }

  /**
   * No live worker both knows the run's task and serves its queue.
   *
   * @param task the name of the task
   * @param queue the name of the queue
   * @param otherQueues the queues of the live workers that know the task
   */
  record NoWorker(String task, String queue, List<String> otherQueues) implements Obstacle {
    /** Copies the list. */
    public NoWorker {
      otherQueues = List.copyOf(otherQueues);
    }

    @Override
    public String reason() {
      return otherQueues.isEmpty()
          ? "No live worker handles the task " + Text.quote(task) + "."
          : "No live worker of the task %s serves the queue %s: they serve the %s."
              .formatted(Text.quote(task), Text.quote(queue), Wording.names("queue", otherQueues));
    }

    @Override
    public String remedy() {
      return "Start a worker that handles the task and serves the queue " + Text.quote(queue) + ".";
    }
  }

  /**
   * The run is quarantined: it has lost two workers, so it waits for a worker that holds no other
   * run.
   */
  record NeedsEmptyWorker() implements Obstacle {
    @Override
    public String reason() {
      return "It has lost two workers, so it must execute alone.";
    }

    @Override
    public String remedy() {
      return "It starts when a worker has finished all else that it holds.";
    }
  }

  /**
   * The run is queued, and waits only for the runs ahead of it.
   *
   * @param count how many runs of its queue go first
   * @param exact false if there are more, which were not counted
   */
  record RunsAhead(int count, boolean exact) implements Obstacle {
    @Override
    public String reason() {
      return count == 0
          ? "It is next in its queue."
          : "Its queue has "
              + (exact ? "" : "over ")
              + Wording.count(count, "run")
              + " ahead of it.";
    }

    @Override
    public String remedy() {
      return count == 0
          ? "It starts when a worker has room."
          : "It starts after them, and sooner with more workers or more concurrency.";
    }
  }

  /**
   * Every worker that could take the run is at its concurrency, as of its last heartbeat.
   *
   * @param workers how many such workers there are
   * @param held how many runs of each task they hold
   * @param runIds some of the running runs of the run's queue
   */
  record FullWorkers(int workers, Map<String, Integer> held, List<String> runIds)
      implements Obstacle {
    /** Copies the collections. */
    public FullWorkers {
      held = Collections.unmodifiableMap(new TreeMap<>(held));
      runIds = List.copyOf(runIds);
    }

    @Override
    public String reason() {
      List<String> most =
          held.entrySet().stream()
              .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
              .limit(5)
              .map(
                  each ->
                      Wording.count(each.getValue(), "run") + " of " + Text.quote(each.getKey()))
              .toList();
      return (workers == 1
              ? "The one worker that could take it is full"
              : "All " + workers + " workers that could take it are full")
          + (most.isEmpty() ? "" : ", with " + String.join(", ", most))
          + (held.size() > most.size() ? " and others." : ".");
    }

    @Override
    public String remedy() {
      return "It starts when a handler returns. If those handlers await runs like this one, they"
          + " never will: use a workflow, or give its task a queue and a worker of its own.";
    }
  }
}
