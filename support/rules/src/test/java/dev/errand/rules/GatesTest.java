package dev.errand.rules;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.WAITING;
import static dev.errand.rules.Call.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Disposition;
import dev.errand.spi.Gate;
import dev.errand.spi.Receipt;
import dev.errand.spi.Settlement;
import org.junit.jupiter.api.Test;

class GatesTest extends RulesFixture {
  private static final Gate ONE_SLOT = new Gate(Gate.Kind.SLOTS, "g", 1, 0, 0);

  @Test
  void onlyAsManyRunsAreQueuedAsTheGateHasRoomFor() {
    Gate slots = new Gate(Gate.Kind.SLOTS, "g", 2, 0, 0);
    submit(
        call("a").gates(slots),
        call("b").gates(slots),
        call("c").gates(slots),
        call("d").gates(slots));
    assertThat(states("a", "b", "c", "d")).containsExactly(QUEUED, QUEUED, WAITING, WAITING);
    assertThat(claim(4)).containsExactly("a", "b");

    succeed("a");

    assertThat(states("c", "d")).containsExactly(QUEUED, WAITING);
  }

  @Test
  void lostWorkerFreesItsSlot() {
    submit(call("a").gates(ONE_SLOT), call("b").gates(ONE_SLOT));
    claim(1);

    loseWorker();

    assertThat(claim(2)).containsExactly("a");
  }

  @Test
  void unclaimedReservationGivesWayToAnotherWaitQueue() {
    submit(call("a").task("unknown").gates(ONE_SLOT), call("b").gates(ONE_SLOT));

    now += 249;
    assertThat(claim(1)).isEmpty();
    now += 1;
    assertThat(claim(1)).containsExactly("b");
  }

  @Test
  void rateAllowsItsBurstAndThenRefills() {
    Gate rate = new Gate(Gate.Kind.RATE, "g", 1, 100, 2);
    submit(call("a").gates(rate), call("b").gates(rate), call("c").gates(rate));

    assertThat(claim(3)).containsExactly("a", "b");
    assertThat(maintain().nextAt()).isEqualTo(START + 100);
    now += 99;
    assertThat(claim(1)).isEmpty();
    now += 1;
    assertThat(claim(1)).containsExactly("c");
  }

  @Test
  void breakerOpensAfterItsFailuresAndClosesAfterOneTrial() {
    Gate breaker = new Gate(Gate.Kind.BREAKER, "g", 2, 100, 0);
    submit(call("a").gates(breaker));
    claim(1);
    fail("a");
    submit(call("b").gates(breaker));
    assertThat(claim(1)).containsExactly("b");
    fail("b");
    submit(call("c").gates(breaker), call("d").gates(breaker), call("e").gates(breaker));

    now += 99;
    assertThat(claim(3)).isEmpty();
    now += 1;
    assertThat(claim(3)).containsExactly("c");
    succeed("c");
    assertThat(claim(3)).containsExactly("d", "e");
  }

  @Test
  void turnIsKeptThroughARetry() {
    Gate turn = new Gate(Gate.Kind.TURN, "g", 1, 0, 0);
    submit(call("b").gates(turn), call("a").gates(turn));
    assertThat(claim(2)).containsExactly("b");

    settle(new Settlement.Retried("b", run("b").token, EMPTY, 10));

    assertThat(claim(2)).isEmpty();
    now += 10;
    assertThat(claim(2)).containsExactly("b");
    succeed("b");
    assertThat(claim(2)).containsExactly("a");
  }

  @Test
  void exclusiveRunWaitsForEarlierSharedRunsAndHoldsLaterOnesBack() {
    Gate shared = new Gate(Gate.Kind.SHARED, "g", 0, 0, 0);
    Gate exclusive = new Gate(Gate.Kind.EXCLUSIVE, "g", 0, 0, 0);
    submit(
        call("a").gates(shared),
        call("b").gates(shared),
        call("c").gates(exclusive),
        call("d").gates(shared));

    assertThat(claim(4)).containsExactly("a", "b");
    succeed("a");
    assertThat(claim(4)).isEmpty();
    succeed("b");
    assertThat(claim(4)).containsExactly("c");
    succeed("c");
    assertThat(claim(4)).containsExactly("d");
  }

  @Test
  void callWithoutATokenIsDropped() {
    Gate drop = new Gate(Gate.Kind.DROP, "g", 1, 100, 1);
    submit(call("a").gates(drop));

    now += 99;
    assertThat(submit(call("b").gates(drop)))
        .containsExactly(new Receipt("b", Disposition.DROPPED));
    now += 1;
    assertThat(submit(call("c").gates(drop)))
        .containsExactly(new Receipt("c", Disposition.ACCEPTED));
  }

  @Test
  void debouncePostponesOneRunUpToItsBound() {
    Gate debounce = new Gate(Gate.Kind.DEBOUNCE, "g", 0, 100, 150);
    submit(call("a").gates(debounce));

    now += 30;
    assertThat(submit(call("b").gates(debounce)))
        .containsExactly(new Receipt("a", Disposition.REPLACED));
    assertThat(run("a").dueAt).isEqualTo(START + 130);
    now += 60;
    submit(call("c").gates(debounce));
    assertThat(run("a").dueAt).isEqualTo(START + 150);
  }
}
