package dev.errand.rules;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.rules.Call.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Disposition;
import dev.errand.spi.Change;
import dev.errand.spi.Receipt;
import dev.errand.spi.Settlement;
import org.junit.jupiter.api.Test;

class KeysTest extends RulesFixture {

  @Test
  void keyIsUniqueWhileItsRunIsOpenAndForItsPeriod() {
    submit(call("a").uniqueFor(100));
    assertThat(submit(call("b").uniqueFor(100)))
        .containsExactly(new Receipt("a", Disposition.DUPLICATE));
    claim(1);
    succeed("a");

    now += 99;
    assertThat(submit(call("c").uniqueFor(100)))
        .containsExactly(new Receipt("a", Disposition.DUPLICATE));
    now += 1;
    assertThat(submit(call("d").uniqueFor(100)))
        .containsExactly(new Receipt("d", Disposition.ACCEPTED));
  }

  @Test
  void eachTaskHasItsOwnKeys() {
    assertThat(submit(call("a").uniqueFor(0), call("b").task("other").uniqueFor(0)))
        .extracting(Receipt::disposition)
        .containsOnly(Disposition.ACCEPTED);
  }

  @Test
  void pendingRunIsReplacedInPlace() {
    submit(call("a").replacing().delay(100));

    assertThat(submit(call("b").replacing().payload(new byte[] {2})))
        .containsExactly(new Receipt("a", Disposition.REPLACED));

    assertThat(run("b")).isNull();
    assertThat(run("a").payload).containsExactly(2);
    assertThat(claim(2)).containsExactly("a");
  }

  @Test
  void replacementWaitsForTheRunningAttemptWhichIsNotRetried() {
    submit(call("a").replacing());
    claim(1);
    submit(call("b").replacing());
    assertThat(claim(1)).isEmpty();

    assertThat(settle(new Settlement.Retried("a", run("a").token, EMPTY, 0))).contains(CANCELLED);

    assertThat(claim(2)).containsExactly("b");
    assertThat(storage.busyKeys().names()).isEmpty();
  }

  @Test
  void replayIsRefusedWhileAnotherRunHasTheKey() {
    submit(call("a").uniqueFor(0));
    claim(1);
    fail("a");
    submit(call("b").uniqueFor(0));

    assertThat(replay("a")).isEqualTo(Change.KEY_TAKEN);
    cancel("b");
    assertThat(replay("a")).isEqualTo(Change.DONE);
  }

  @Test
  void keyIsDeletedWithItsRun() {
    submit(call("a").uniqueFor(0));
    cancel("a");
    assertThat(storage.keys().names()).hasSize(1);

    now += RETENTION;
    maintain();

    assertThat(storage.keys().names()).isEmpty();
  }
}
