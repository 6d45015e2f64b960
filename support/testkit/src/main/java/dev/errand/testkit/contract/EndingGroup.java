package dev.errand.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.EndingStore.Batch;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSpec;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Which runs a store notes for the history, and how it hands them out. */
@Tag("history")
abstract class EndingGroup extends StoreGroup {
  private final TaskStore noting;

  EndingGroup(Sandbox sandbox) {
    super(sandbox);
    this.noting =
        sandbox.closing(
            sandbox
                .backend()
                .open(new StoreSettings(namespace, RETENTION, 0, Optional.of(clock), true)));
  }

  @Test
  void everyKindOfEndingIsNotedAndNothingElse() {
    Session worker = register(noting, new WorkerSpec(List.of(QUEUE), Set.of(TASK), YEAR));
    String succeeded = submit(run());
    worker.succeed(worker.claimOnly(succeeded));
    String failed = submit(run());
    worker.fail(worker.claimOnly(failed));
    worker.retry(worker.claimOnly(submit(run())), HOUR);
    String cancelled = submit(run().delay(HOUR));
    String dependent = submit(run().dependsOn(cancelled));
    noting.runs().cancel(cancelled);
    String expired = submit(run().task("unknown").expiresAfter(SECOND));
    clock.advance(SECOND);
    worker.catchUp();

    assertThat(ids(store.endings().take(1000, MINUTE)))
        .containsExactlyInAnyOrder(succeeded, failed, cancelled, dependent, expired);
  }

  @Test
  void clientWithNoHistoryNotesNothing() {
    store.runs().cancel(submit(run()));

    assertThat(noting.endings().take(1000, MINUTE)).isEmpty();
  }

  @Test
  void batchComesAgainAfterItsPeriodUnlessItIsRemoved() {
    String first = cancelled();
    clock.advance(1);
    String second = cancelled();
    List<Batch> removed = store.endings().take(1, MINUTE);
    assertThat(ids(removed)).containsExactly(first);
    assertThat(ids(noting.endings().take(1000, MINUTE))).containsExactly(second);
    store.endings().remove(removed);

    clock.advance(MINUTE - 1);
    assertThat(store.endings().take(1000, MINUTE)).isEmpty();
    clock.advance(1);
    assertThat(ids(store.endings().take(1000, MINUTE))).containsExactly(second);
  }

  @Test
  void manyEndingsComeInBoundedBatches() {
    List<String> ids = submitMany(600, draft -> draft);
    noting.queues().discard(ids);

    List<Batch> batches = store.endings().take(1000, MINUTE);

    assertThat(ids(batches)).containsExactlyInAnyOrderElementsOf(ids);
    assertThat(batches).allMatch(batch -> batch.ids().size() <= 250);
  }

  private String cancelled() {
    String id = submit(run());
    noting.runs().cancel(id);
    return id;
  }

  private static List<String> ids(List<Batch> batches) {
    return batches.stream().flatMap(batch -> batch.ids().stream()).toList();
  }
}
