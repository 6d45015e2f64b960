package dev.errand.rules;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.rules.Call.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.Settlement;
import dev.errand.spi.Topic;
import org.junit.jupiter.api.Test;

class LifecycleTest extends RulesFixture {

  @Test
  void successKeepsItsResult() {
    submit(call("a"));
    claim(1);
    now += 5;

    assertThat(settle(new Settlement.Succeeded("a", run("a").token, new byte[] {7})))
        .contains(SUCCEEDED);

    assertThat(run("a").result).containsExactly(7);
    assertThat(run("a").endedAt).isEqualTo(START + 5);
    assertThat(hints.get(Topic.ENDED)).containsExactly("a");
  }

  @Test
  void settlementWithAnOldTokenIsDiscarded() {
    submit(call("a"));
    claim(1);
    long old = run("a").token;
    loseWorker();
    claim(1);

    assertThat(settle(new Settlement.Succeeded("a", old, EMPTY))).isEmpty();
    assertThat(succeed("a")).contains(SUCCEEDED);
  }

  @Test
  void retryWaitsForItsDelay() {
    submit(call("a"));
    claim(1);
    settle(new Settlement.Retried("a", run("a").token, EMPTY, 100));

    now += 99;
    assertThat(claim(1)).isEmpty();
    now += 1;
    assertThat(exchange(1).claims()).extracting(Claim::attempt).containsExactly(2);
  }

  @Test
  void handBackUsesNoAttempt() {
    submit(call("a"));
    claim(1);

    assertThat(settle(new Settlement.Released("a", run("a").token, 0))).contains(QUEUED);
    assertThat(exchange(1).claims()).extracting(Claim::attempt).containsExactly(1);
  }

  @Test
  void lastTenErrorsAreKept() {
    submit(call("a"));
    for (byte error = 1; error <= 12; error++) {
      claim(1);
      settle(new Settlement.Retried("a", run("a").token, new byte[] {error}, 0));
    }

    assertThat(run("a").errorList())
        .extracting(error -> (int) error[0])
        .containsExactly(3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
  }

  @Test
  void cancellingARunningRunStopsItAndDiscardsItsOutcome() {
    submit(call("a"));
    claim(1);

    assertThat(cancel("a")).isEqualTo(Change.DONE);

    assertThat(hints.get(Topic.STOP)).containsExactly("a");
    assertThat(succeed("a")).isEmpty();
    assertThat(states("a")).containsExactly(CANCELLED);
    assertThat(cancel("a")).isEqualTo(Change.WRONG_STATE);
    assertThat(cancel("missing")).isEqualTo(Change.GONE);
  }

  @Test
  void replayStartsAgainFromTheFirstAttempt() {
    submit(call("a"));
    claim(1);
    fail("a");

    assertThat(replay("a")).isEqualTo(Change.DONE);

    assertThat(storage.size(Index.DEAD)).isZero();
    assertThat(exchange(1).claims()).extracting(Claim::attempt).containsExactly(1);
  }

  @Test
  void hugeDelayStaysInsideTheTimeRange() {
    submit(call("a").delay(1L << 60));

    assertThat(run("a").dueAt).isEqualTo((1L << 48) - 1);
  }
}
