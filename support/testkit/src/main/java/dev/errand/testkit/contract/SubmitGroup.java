package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Bytes.bytes;
import static dev.errand.testkit.contract.Bytes.text;
import static dev.errand.testkit.contract.Gates.slots;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.RunStore;
import dev.errand.spi.Settlement;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Accepting, reading and cancelling runs. */
abstract class SubmitGroup extends StoreGroup {
  SubmitGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void acceptedRunIsStoredAsGiven() {
    String id = submit(run().key("k").priority(7).options("options").payload("body"));

    byte[] none = {};
    StoredRun expected =
        new StoredRun(
            id,
            TASK,
            QUEUE,
            "k",
            7,
            QUEUED,
            0,
            now(),
            now(),
            0,
            0,
            "",
            bytes("options"),
            bytes("body"),
            none,
            List.of(),
            none);
    assertThat(read(id)).usingRecursiveComparison().isEqualTo(expected);
  }

  @Test
  void storeTellsTimeByTheGivenClock() {
    clock.advance(HOUR + 1);

    assertThat(store.now()).isEqualTo(now());
    assertThat(worker().exchange(List.of(), 0).now()).isEqualTo(now());
  }

  @Test
  void everyByteValueSurvives() {
    byte[] all = new byte[512];
    for (int i = 0; i < all.length; i++) {
      all[i] = (byte) i;
    }
    String id = submit(run().payload(all));
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    worker.settle(new Settlement.Retried(id, claim.token(), all, 0));
    worker.settle(new Settlement.Succeeded(id, worker.claimOnly(id).token(), all));

    assertThat(claim.payload()).isEqualTo(all);
    assertThat(read(id).errors()).containsExactly(all);
    assertThat(read(id).result()).isEqualTo(all);
  }

  @Test
  void largestPayloadAndResultSurvive() {
    byte[] large = new byte[8 << 20];
    new Random(1).nextBytes(large);
    String id = submit(run().payload(large));
    Session worker = worker();
    Claim claim = worker.claimOnly(id);
    worker.settle(new Settlement.Succeeded(id, claim.token(), large));

    assertThat(Arrays.mismatch(claim.payload(), large)).isEqualTo(-1);
    assertThat(Arrays.mismatch(read(id).result(), large)).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a:b", "{x}", "with space", "*", "a/b|c,d", "'\"\\%s", "żółć 😀", "0"})
  void namesMayHoldAnyPrintableText(String name) {
    String id = submit(run().task(name).queue(name).key(name).gates(slots(name, 1)));
    Session worker = worker(List.of(name), name);
    Claim claim = worker.claimOnly(id);

    assertThat(Arrays.asList(claim.task(), claim.queue(), claim.key())).containsOnly(name);
    assertThat(worker.succeed(claim)).contains(SUCCEEDED);
    assertThat(store.runs().find(name, name)).contains(id);
    assertThat(store.queues().names()).containsExactly(name);
  }

  @Test
  void longListIsAcceptedWholeAndInOrder() {
    List<String> ids = submitMany(2_500, draft -> draft);

    assertThat(queue().queued()).isEqualTo(2_500);
    assertThat(store.runs().read(ids, RunStore.Detail.OUTCOME).stream().map(StoredRun::id).toList())
        .isEqualTo(ids);
    assertThat(worker().claimIds()).isEqualTo(ids);
  }

  @Test
  void emptyListsAreAnswered() {
    assertThat(store.runs().submit(List.of())).isEmpty();
    assertThat(store.runs().read(List.of(), RunStore.Detail.FULL)).isEmpty();
    assertThat(store.deadLetters().replay(List.of())).isEmpty();
    assertThat(store.deadLetters().purge(List.of())).isEmpty();
    assertThat(store.queues().discard(List.of())).isZero();
  }

  @Test
  void resentRunIsAcceptedAndChangesNothing() {
    RunBuilder draft = run().key("k").payload("first");
    String id = submit(draft);
    Session worker = worker();

    submit(draft.payload("second"));
    Claim claim = worker.claimOnly(id);
    submit(draft);
    worker.succeed(claim);
    submit(draft);

    assertThat(text(claim.payload())).isEqualTo("first");
    assertThat(state(id)).isEqualTo(SUCCEEDED);
    assertThat(worker.claimAll()).isEmpty();
  }

  @Test
  void readKeepsTheOrderAskedAndLeavesOutWhatIsGone() {
    String first = submit(run());
    String second = submit(run());

    assertThat(store.runs().read(List.of(second, run().id(), first), RunStore.Detail.FULL))
        .extracting(StoredRun::id)
        .containsExactly(second, first);
  }

  @Test
  void outcomeDetailHoldsTheReasonAndTheLastError() {
    String id = submit(run());
    Session worker = worker();
    worker.retry(worker.claimOnly(id), 0);
    worker.fail(worker.claimOnly(id));

    StoredRun run = store.runs().read(List.of(id), RunStore.Detail.OUTCOME).get(0);

    assertThat(run.reason()).isEqualTo(FailureReason.ATTEMPTS_EXHAUSTED.name());
    assertThat(run.errors()).last().isEqualTo(bytes("fatal"));
  }

  @Test
  void cancelledRunIsNeverClaimed() {
    String queued = submit(run());
    String scheduled = submit(run().delay(MINUTE));
    clock.advance(SECOND);

    assertThat(store.runs().cancel(queued)).isEqualTo(Change.DONE);
    assertThat(store.runs().cancel(scheduled)).isEqualTo(Change.DONE);

    assertEnded(queued, CANCELLED, CancelReason.REQUESTED);
    assertThat(read(queued).endedAt()).isEqualTo(now());
    assertThat(queue().length()).isZero();
    clock.advance(MINUTE);
    assertThat(worker().claimAll()).isEmpty();
  }

  @Test
  void cancelTellsAnEndedRunFromAMissingOne() {
    String id = submit(run());
    Session worker = worker();
    worker.succeed(worker.claimOnly(id));

    assertThat(store.runs().cancel(id)).isEqualTo(Change.WRONG_STATE);
    assertThat(store.runs().cancel(run().id())).isEqualTo(Change.GONE);
    assertThat(state(id)).isEqualTo(SUCCEEDED);
  }

  @Test
  void stateOutlivesTheClientThatWroteIt() {
    RunBuilder draft = run();
    TaskStore writer = open(namespace, RETENTION, 0);
    writer.runs().submit(List.of(draft.build()));
    writer.close();

    assertThat(worker().claimIds()).containsExactly(draft.id());
  }

  @Test
  void namespacesShareNothing() {
    String id = submit(run().key("k").gates(slots("g", 1)));
    worker().claimOnly(id);
    TaskStore other = open(sandbox.newNamespace(), RETENTION, 0);

    assertThat(other.runs().read(List.of(id), RunStore.Detail.FULL)).isEmpty();
    assertThat(other.queues().names()).isEmpty();
    assertThat(other.workers().live()).isEmpty();
    RunBuilder same = run().key("k").gates(slots("g", 1));
    other.runs().submit(List.of(same.build()));
    assertThat(register(other, new WorkerSpec(List.of(QUEUE), Set.of(TASK), LEASE)).claimIds())
        .containsExactly(same.id());
  }
}
