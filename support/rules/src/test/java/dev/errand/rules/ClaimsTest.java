package dev.errand.rules;

import static dev.errand.rules.Call.call;
import static dev.errand.rules.Call.calls;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.QueueStore;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClaimsTest extends RulesFixture {

  @Test
  void runsAreClaimedByPriorityAndThenByDueTime() {
    submit(call("z"), call("low").priority(0));
    now += 1;
    submit(call("a"), call("high").priority(9));

    assertThat(claim(3)).containsExactly("high", "z", "a");
  }

  @Test
  void unknownTaskIsPassedOver() {
    submit(call("a").task("unknown"), call("b"));

    assertThat(claim(2)).containsExactly("b");
  }

  @Test
  void pausedQueueGivesNothing() {
    submit(call("a"));

    setPaused(1);
    assertThat(claim(1)).isEmpty();
    setPaused(0);
    assertThat(claim(1)).containsExactly("a");
  }

  @Test
  void unregisteredSessionGetsNothing() {
    submit(call("a"));

    Exchange.Reply reply =
        exchange(SESSION + 1, new Exchange(List.of(), List.of(), List.of(1), 0, true, false));

    assertThat(reply.registered()).isFalse();
    assertThat(reply.claims()).isEmpty();
  }

  @Test
  void claimingStopsAtEightMebibytesAndAsksToBeCalledAgain() {
    byte[] payload = new byte[1 << 20];
    submit(calls(10, each -> each.payload(payload)));

    Exchange.Reply reply = exchange(10);

    assertThat(reply.claims()).hasSize(8);
    assertThat(reply.nextAt()).isEqualTo(now);
  }

  @Test
  void runThatLostTwoWorkersIsClaimedAloneByAnIdleWorker() {
    submit(call("a"));
    claim(1);
    loseWorker();
    assertThat(exchange(1).claims()).extracting(Claim::alone).containsExactly(false);
    loseWorker();
    submit(call("b"), call("c"));

    Exchange.Reply busy =
        exchange(SESSION, new Exchange(List.of(), List.of(), List.of(1), 0, false, false));
    assertThat(busy.claims()).extracting(Claim::id).containsExactly("b");
    assertThat(busy.loneRunWaits()).isTrue();

    assertThat(exchange(2).claims())
        .extracting(Claim::id, Claim::alone)
        .containsExactly(tuple("a", true));
  }

  private void setPaused(long value) {
    apply(
        operation -> {
          operation.queues().set("q", QueueStore.Setting.PAUSED, value);
          return true;
        });
  }
}
