package dev.errand.rules;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.WAITING;
import static dev.errand.rules.Call.call;
import static dev.errand.rules.Call.calls;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Settlement;
import dev.errand.spi.Topic;
import org.junit.jupiter.api.Test;

class DependenciesTest extends RulesFixture {

  @Test
  void runWaitsForAllOfItsDependencies() {
    submit(call("a"), call("b"), call("c").after("a", "b"));
    assertThat(claim(3)).containsExactly("a", "b");

    succeed("a");
    assertThat(states("c")).containsExactly(WAITING);
    succeed("b");
    assertThat(states("c")).containsExactly(QUEUED);
  }

  @Test
  void failureCancelsAChainAndAReplayRevivesIt() {
    submit(call("a"), call("b").after("a"), call("c").after("b"));
    claim(1);

    fail("a");
    assertThat(states("b", "c")).containsOnly(CANCELLED);
    assertThat(run("c").reason).isEqualTo("DEPENDENCY");
    assertThat(run("c").result).asString().isEqualTo("a");

    replay("a");
    assertThat(states("a", "b", "c")).containsExactly(QUEUED, WAITING, WAITING);
  }

  @Test
  void missingDependencyCancelsTheRunForGood() {
    submit(call("a").after("missing"));

    assertThat(states("a")).containsExactly(CANCELLED);
    assertThat(run("a").keepUntil).isEqualTo(now + RETENTION);
  }

  @Test
  void dependentFollowsAReplacement() {
    submit(call("a").replacing(), call("dependent").after("a"));
    claim(1);
    submit(call("b").replacing());
    settle(new Settlement.Retried("a", run("a").token, EMPTY, 0));

    assertThat(claim(2)).containsExactly("b");
    succeed("b");
    assertThat(claim(2)).containsExactly("dependent");
  }

  @Test
  void successOutlivesItsRetentionUntilItsDependentEnds() {
    submit(call("a"), call("b").after("a").delay(2 * RETENTION));
    claim(1);
    succeed("a");

    now += RETENTION;
    maintain();
    assertThat(run("a")).isNotNull();
    cancel("b");
    assertThat(run("a")).isNull();
  }

  @Test
  void oneOperationUpdatesAThousandDependents() {
    submit(call("a"));
    submit(calls(1001, each -> each.after("a")));

    cancel("a");
    assertThat(count(WAITING)).isEqualTo(1);
    assertThat(hints.get(Topic.WORK)).containsExactly("q");

    boolean unfinished = apply(Operation::propagate);
    assertThat(unfinished).isFalse();
    assertThat(count(WAITING)).isZero();
  }
}
