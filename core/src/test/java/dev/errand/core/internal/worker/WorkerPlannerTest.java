package dev.errand.core.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class WorkerPlannerTest {
  private static final long MS = 1_000_000;
  private static final long BACKEND_NOW = 5_000;
  private static final int CONCURRENCY = 2;
  private static final WorkerAction HEARTBEAT = new WorkerAction.SendHeartbeat();
  private static final WorkerAction.SendExchange EXCHANGE =
      new WorkerAction.SendExchange(false, true);
  private static final WorkerState IDLE = holding(0, 0);

  private final ClaimPause pause = new ClaimPause(new SplittableRandom(1));

  /** A lease of 3 seconds gives a heartbeat every second. */
  private final WorkerPlanner planner =
      new WorkerPlanner(Duration.ofSeconds(3), new ClaimSizer(-1), pause, 0);

  @Test
  void idleWorkerSleepsUntilItsHeartbeat() {
    answer(2, List.of(), Long.MAX_VALUE);

    assertThat(planner.next(IDLE, 300 * MS)).isEqualTo(new WorkerAction.Wait(700 * MS, false));
    assertThat(planner.next(IDLE, 1000 * MS)).isEqualTo(HEARTBEAT);
  }

  @Test
  void exchangeFollowsAHeartbeatEvenIfTheNextIsOverdue() {
    planner.heartbeatAnswered(IDLE, 0);

    assertThat(planner.next(IDLE, 9000 * MS)).isEqualTo(EXCHANGE);
  }

  @Test
  void requestsAreAnsweredAtOnceAndAHeartbeatComesFirst() {
    assertThat(planner.next(new WorkerState(true, 2, 0, 0, false, false, true, false), 0))
        .isEqualTo(EXCHANGE);
    assertThat(planner.next(new WorkerState(true, 2, 0, 0, false, false, true, true), 0))
        .isEqualTo(HEARTBEAT);
  }

  @Test
  void workerAsksAgainOnlyIfItGotAllThatItAskedForAndHasRoom() {
    answer(1, List.of(claim(false)), Long.MAX_VALUE);
    assertThat(planner.next(holding(1, 0), 0)).isEqualTo(EXCHANGE);
    assertThat(planner.next(holding(2, 0), 0)).isInstanceOf(WorkerAction.Wait.class);

    answer(2, List.of(claim(false)), Long.MAX_VALUE);
    assertThat(planner.next(holding(1, 0), 0)).isInstanceOf(WorkerAction.Wait.class);
  }

  @Test
  void workThatTheStoreLeftUndoneIsAskedForEvenByAFullWorker() {
    answer(2, List.of(), BACKEND_NOW);

    assertThat(planner.next(holding(2, 0), 0)).isEqualTo(EXCHANGE);
  }

  @Test
  void settlementsAreBatchedOnlyWhileClaimedRunsWaitToStart() {
    WorkerState busy = new WorkerState(true, 2, 6, 3, true, false, false, false);
    WorkerState lastStarted = new WorkerState(true, 2, 6, 0, true, false, false, false);

    assertThat(planner.next(busy, MS / 2)).isEqualTo(new WorkerAction.Wait(3 * MS / 2, true));
    assertThat(planner.next(busy, 2 * MS)).isEqualTo(EXCHANGE);
    assertThat(planner.next(lastStarted, MS / 2)).isEqualTo(EXCHANGE);
  }

  @Test
  void progressIsSentTenTimesASecond() {
    WorkerState reporting = new WorkerState(true, 2, 1, 0, false, true, false, false);

    assertThat(planner.next(reporting, 40 * MS)).isEqualTo(new WorkerAction.Wait(60 * MS, false));
    assertThat(planner.next(reporting, 100 * MS))
        .isEqualTo(new WorkerAction.SendExchange(true, true));
  }

  @Test
  void workerThatStaysFullSaysSoOnceBeforeItsHeartbeatIsDue() {
    WorkerState full = holding(2, 0);
    assertThat(planner.next(full, 50 * MS)).isEqualTo(new WorkerAction.Wait(150 * MS, false));
    assertThat(planner.next(full, 200 * MS)).isEqualTo(HEARTBEAT);

    planner.heartbeatAnswered(full, 0);
    answer(0, List.of(), Long.MAX_VALUE);

    assertThat(planner.next(full, 200 * MS)).isEqualTo(new WorkerAction.Wait(800 * MS, false));
  }

  @Test
  void nothingIsClaimedBesideAQuarantinedRunOrWhilePaused() {
    assertThat(planner.runsToClaim(false, CONCURRENCY, 0, 0)).isZero();
    assertThat(planner.runsToClaim(true, CONCURRENCY, 1, 0)).isEqualTo(1);

    answer(2, List.of(claim(true)), Long.MAX_VALUE);

    assertThat(planner.runsToClaim(true, CONCURRENCY, 1, 0)).isZero();
    assertThat(planner.runsToClaim(true, CONCURRENCY, 0, 0)).isEqualTo(2);
  }

  @Test
  void afterAnOutageOthersGetTwoHeartbeatsToRenewTheirLeases() {
    planner.requestFailed(0);
    planner.heartbeatAnswered(IDLE, 0);

    assertThat(planner.next(IDLE, 1999 * MS))
        .isEqualTo(new WorkerAction.SendExchange(false, false));
    assertThat(planner.next(IDLE, 2000 * MS)).isEqualTo(EXCHANGE);
  }

  @Test
  void pauseHoldsUpAnExchangeUnlessTheWorkerIsClosing() {
    pause.runLeft(BACKEND_NOW, 0);

    assertThat(planner.next(new WorkerState(true, 2, 0, 0, true, false, true, false), 0))
        .isInstanceOf(WorkerAction.Wait.class);
    assertThat(planner.next(new WorkerState(false, 2, 0, 0, true, false, true, false), 0))
        .isEqualTo(EXCHANGE);
  }

  private static WorkerState holding(int held, int notStarted) {
    return new WorkerState(true, CONCURRENCY, held, notStarted, false, false, false, false);
  }

  private void answer(int runsToClaim, List<Claim> claims, long nextAt) {
    planner.exchangeAnswered(
        EXCHANGE,
        new Exchange(List.of(), List.of(), List.of(runsToClaim), 0, true, true),
        new Exchange.Reply(BACKEND_NOW, List.of(), claims, nextAt, true, false, List.of()),
        0);
  }

  private static Claim claim(boolean quarantined) {
    return new Claim(
        "id", 1, "task", "queue", null, 1, 0, quarantined, false, new byte[0], new byte[0]);
  }
}
