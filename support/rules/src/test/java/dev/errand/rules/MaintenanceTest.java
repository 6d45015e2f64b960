package dev.errand.rules;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.rules.Call.call;
import static dev.errand.rules.Call.calls;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.spi.Notice;
import org.junit.jupiter.api.Test;

class MaintenanceTest extends RulesFixture {

  @Test
  void runIsRecoveredWhenTheLeaseEnds() {
    submit(call("a"));
    claim(1);

    now += LEASE - 1;
    assertThat(recover().notices()).isEmpty();
    now += 1;
    assertThat(recover().notices())
        .extracting(Notice::id, Notice::state)
        .containsExactly(tuple("a", QUEUED));

    assertThat(run("a").attempts).isZero();
    assertThat(storage.sessions().names()).isEmpty();
  }

  @Test
  void fifthLostWorkerMakesADeadLetter() {
    submit(call("a"));
    for (int losses = 0; losses < 5; losses++) {
      assertThat(claim(1)).containsExactly("a");
      loseWorker();
    }

    assertThat(states("a")).containsExactly(FAILED);
    assertThat(run("a").reason).isEqualTo("WORKERS_LOST");
  }

  @Test
  void runExpiresAtItsDeadlineUnlessItHasStarted() {
    submit(call("a").expiresAfter(100), call("b").expiresAfter(100));
    claim(1);

    now += 99;
    assertThat(maintain().nextAt()).isEqualTo(START + 100);
    assertThat(states("b")).containsExactly(QUEUED);
    now += 1;
    maintain();

    assertThat(states("a", "b")).containsExactly(RUNNING, CANCELLED);
    assertThat(run("b").reason).isEqualTo("EXPIRED");
  }

  @Test
  void runOfATaskThatNoWorkerKnowsFailsAfterAnHour() {
    submit(call("a").task("unknown"));
    heartbeat();

    now += 3_599_999;
    heartbeat();
    assertThat(states("a")).containsExactly(QUEUED);
    now += 1;
    heartbeat();
    assertThat(run("a").reason).isEqualTo("UNKNOWN_TASK");
  }

  @Test
  void oneOperationPromotesAThousandRuns() {
    submit(calls(1001, each -> each.delay(10)));
    now += 10;

    assertThat(maintain().nextAt()).isEqualTo(now);
    assertThat(count(SCHEDULED)).isEqualTo(1);
    assertThat(maintain().nextAt()).isEqualTo(Long.MAX_VALUE);
    assertThat(count(SCHEDULED)).isZero();
  }

  @Test
  void oneOperationRecoversFiveHundredRuns() {
    submit(calls(501, each -> each));
    claim(501);
    now += LEASE;

    assertThat(recover().notices()).hasSize(500);
    assertThat(storage.sessions().names()).hasSize(1);
    assertThat(recover().notices()).hasSize(1);
    assertThat(storage.sessions().names()).isEmpty();
  }

  @Test
  void sweepIsPutOffForASecondButDeletesAllThatIsPastItsRetention() {
    submit(call("a"));
    cancel("a");
    assertThat(maintain().nextAt()).isEqualTo(START + RETENTION + 1000);

    now += RETENTION - 1;
    maintain();
    assertThat(run("a")).isNotNull();
    now += 1;
    maintain();
    assertThat(run("a")).isNull();
  }
}
