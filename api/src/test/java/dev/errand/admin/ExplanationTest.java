package dev.errand.admin;

import static dev.errand.Stubs.stub;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.RunState;
import dev.errand.RunStatus;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ExplanationTest {
  private static final Instant TIME = Instant.parse("2030-01-01T00:00:00Z");
  private static final List<String> NONE = List.of();
  private static final List<String> ONE = List.of("A");
  private static final List<String> TWO = List.of("A", "B");

  @Test
  void summaryFitsTheState() {
    Failure failure = new Failure(1, "Boom", "", List.of(), List.of());

    assertThat(explain(RunState.QUEUED, null).summary())
        .isEqualTo("Run R of the task \"t\" is QUEUED.");
    assertThat(explain(RunState.RUNNING, null).summary()).endsWith("attempt 2 at " + TIME + ".");
    assertThat(explain(RunState.SUCCEEDED, new Outcome.Succeeded<>("1")).summary())
        .endsWith("succeeded at " + TIME.plusSeconds(1) + ".");
    assertThat(
            explain(RunState.FAILED, new Outcome.Failed<>(FailureReason.TIMED_OUT, failure))
                .summary())
        .contains("failed as TIMED_OUT, with \"Boom\"");
    assertThat(
            explain(RunState.CANCELLED, new Outcome.Cancelled<>(CancelReason.REQUESTED, "a\nb"))
                .summary())
        .endsWith("is CANCELLED. a\\nb");
  }

  @Test
  void textHasALineForEachObstacle() {
    assertThat(
            explain(
                    RunState.QUEUED,
                    null,
                    new Obstacle.PausedQueue("q"),
                    new Obstacle.NeedsEmptyWorker())
                .text()
                .lines())
        .containsExactly(
            "Run R of the task \"t\" is QUEUED.",
            "- The queue \"q\" is paused. Resume the queue.",
            "- It has lost two workers, so it must execute alone. It starts when a worker has finished all else that it holds.");
  }

  @Test
  void limitsSayWhoHoldsThemOrWhenTheyOpen() {
    says(new Obstacle.ConcurrencyLimit("L", 0, NONE), "limit of L.", "Room is made");
    says(new Obstacle.ConcurrencyLimit("L", 1200, NONE), "held by 1,200 runs.", "Room");
    says(new Obstacle.ConcurrencyLimit("L", 0, ONE), "L, promised to run A.", "Room");
    says(
        new Obstacle.ConcurrencyLimit("L", 1, TWO), "held by or promised to runs A and B.", "Room");
    says(new Obstacle.ConcurrencyLimit("L", 2, TWO), "held by runs A and B.", "Room");
    says(new Obstacle.RateLimited("L", Optional.of(TIME)), "rate limit of L", "comes at " + TIME);
    says(new Obstacle.RateLimited("L", Optional.empty()), "rate limit of L", "promised");
    says(new Obstacle.OpenBreaker("L", Optional.of(TIME), NONE), "L is open", "at " + TIME);
    says(new Obstacle.OpenBreaker("L", Optional.empty(), ONE), "L is open", "through, by run A,");
    says(new Obstacle.OpenBreaker("L", Optional.empty(), NONE), "L is open", "through succeeds");
  }

  @Test
  void otherRunsAreNamedUpToFive() {
    List<String> six = List.of("A", "B", "C", "D", "E", "F");

    says(new Obstacle.OpenDependencies(1, NONE), "on 1 run.", "that has");
    says(new Obstacle.OpenDependencies(9, six), "runs A, B, C, D, E and 4 more.", "those have");
    says(new Obstacle.OpenSteps(TWO, ONE), "steps \"A\" and \"B\".", "ends: see run A.");
    says(new Obstacle.OpenSteps(NONE, NONE), "its steps.", "ends.");
    says(new Obstacle.BusyKey("A"), "run A", "key is free");
    assertThat(new Obstacle.BusyKey("A").runIds()).isEqualTo(ONE);
    assertThat(new Obstacle.PausedQueue("q").runIds()).isEmpty();
  }

  @Test
  void timeWorkersAndTheQueueAreExplained() {
    says(
        new Obstacle.NotDue(TIME, ofMinutes(90), 0),
        "It is due at " + TIME + ", in 1h30m.",
        "then");
    says(new Obstacle.NotDue(TIME, ofMinutes(1), 2), "Attempt 2 failed", "then");
    says(new Obstacle.Struck(Strike.of("t")), "strike on t", "Restore");
    says(new Obstacle.NoWorker("t", "q", NONE), "handles the task \"t\"", "queue \"q\"");
    says(new Obstacle.NoWorker("t", "q", ONE), "they serve the queue \"A\"", "queue \"q\"");
    says(new Obstacle.RunsAhead(0, true), "next in its queue", "has room");
    says(new Obstacle.RunsAhead(2, true), "has 2 runs ahead", "after them");
    says(new Obstacle.RunsAhead(2, false), "has over 2 runs ahead", "after them");
  }

  @Test
  void fullWorkersNameTheFiveTasksThatTheyHoldMost() {
    Map<String, Integer> six = Map.of("a", 1, "b", 2, "c", 3, "d", 4, "e", 5, "f", 6);

    says(
        new Obstacle.FullWorkers(1, Map.of(), NONE),
        "one worker that could take it is full.",
        "handler returns");
    says(
        new Obstacle.FullWorkers(2, Map.of("a", 1), NONE),
        "2 workers that could take it are full, with 1 run of \"a\".",
        "await");
    says(new Obstacle.FullWorkers(2, six, NONE), "with 6 runs of \"f\", 5 runs", "await");
    says(new Obstacle.FullWorkers(2, six, NONE), "2 runs of \"b\" and others.", "await");
  }

  private static void says(Obstacle obstacle, String reason, String remedy) {
    assertThat(obstacle.reason()).contains(reason);
    assertThat(obstacle.remedy()).contains(remedy);
  }

  private static Explanation explain(RunState state, Outcome<String> outcome, Obstacle... all) {
    Map<String, Object> run = new HashMap<>(Map.of("id", "R", "task", "t", "attempts", 2));
    run.put("state", state);
    run.put("outcome", Optional.ofNullable(outcome));
    run.put("startedAt", Optional.of(TIME));
    run.put("endedAt", Optional.of(TIME.plusSeconds(1)));
    return new Explanation(stub(RunStatus.class, run), TIME, List.of(all));
  }
}
