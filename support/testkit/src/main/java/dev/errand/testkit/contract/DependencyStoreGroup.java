package dev.errand.testkit.contract;

import static dev.errand.CancelReason.DEPENDENCY;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Claim;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** How long runs stay for each other, and changes that reach more runs than fit one step. */
abstract class DependencyStoreGroup extends StoreGroup {
  DependencyStoreGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void resultStaysUntilItsLastDependentHasEnded() {
    Session worker = worker();
    String root = submit(run());
    String first = submit(run().dependsOn(root).queue("idle"));
    String second = submit(run().dependsOn(root).queue("idle"));
    worker.succeed(worker.claimOnly(root));
    outliveRetention(worker);

    store.runs().cancel(first);
    assertThat(text(read(root).result())).isEqualTo("result");
    store.runs().cancel(second);

    assertThat(isGone(root)).isTrue();
  }

  @Test
  void resultStaysForADependentThatIsADeadLetter() {
    Session worker = worker();
    String root = submit(run());
    worker.succeed(worker.claimOnly(root));
    String dependent = deadLetter(run().dependsOn(root));
    outliveRetention(worker);
    assertThat(state(root)).isEqualTo(SUCCEEDED);

    store.deadLetters().purge(List.of(dependent));

    assertThat(isGone(root)).isTrue();
  }

  @Test
  void cancelledDependentsStayAsLongAsTheDeadLetter() {
    Session worker = worker();
    List<String> chain = chainAfter(deadLetter(run()), 2);
    outliveRetention(worker);
    assertEnded(chain.get(2), CANCELLED, DEPENDENCY);

    store.deadLetters().replay(chain.subList(0, 1));

    chain.forEach(id -> assertThat(worker.succeed(worker.claimOnly(id))).contains(SUCCEEDED));
    outliveRetention(worker);
    assertThat(chain).allMatch(this::isGone);
  }

  @Test
  void purgeStartsTheRetentionOfWhatIsDownstream() {
    List<String> chain = chainAfter(deadLetter(run()), 2);

    store.deadLetters().purge(chain.subList(0, 1));

    assertThat(isGone(chain.get(0))).isTrue();
    assertEnded(chain.get(2), CANCELLED, DEPENDENCY);
    outliveRetention(worker());
    assertThat(chain).allMatch(this::isGone);
  }

  @Test
  void expiryOfADeadLetterStartsTheRetentionOfWhatIsDownstream() {
    Session worker =
        register(
            open(namespace, RETENTION, 3 * RETENTION),
            new WorkerSpec(List.of(QUEUE), Set.of(TASK), YEAR));
    List<String> chain = chainAfter(submit(run()), 2);
    worker.fail(worker.claimOnly(chain.get(0)));
    outliveRetention(worker);
    outliveRetention(worker);
    assertThat(chain).noneMatch(this::isGone);

    outliveRetention(worker);
    assertThat(isGone(chain.get(0))).isTrue();
    outliveRetention(worker);

    assertThat(chain).allMatch(this::isGone);
  }

  @Test
  void dependentOfTwoDeadLettersComesBackWhenBothAreReplayed() {
    String first = deadLetter(run());
    String second = deadLetter(run());
    String dependent = submit(run().dependsOn(first, second));

    store.deadLetters().replay(List.of(second));
    assertEnded(dependent, CANCELLED, DEPENDENCY);
    store.deadLetters().replay(List.of(first));

    assertThat(state(dependent)).isEqualTo(WAITING);
  }

  @Test
  void dependentWhoseKeyHasBeenTakenDoesNotComeBack() {
    String root = deadLetter(run());
    String dependent = submit(run().key("k").dependsOn(root));
    String end = submit(run().dependsOn(dependent));
    String holder = submit(run().key("k"));

    store.deadLetters().replay(List.of(root));

    assertThat(store.runs().find(TASK, "k")).contains(holder);
    assertEnded(dependent, CANCELLED, DEPENDENCY);
    outliveRetention(worker());
    assertThat(List.of(dependent, end)).allMatch(this::isGone);
  }

  @Test
  void dependencyThatIsGoneCountsAsCancelled() {
    assertEnded(submit(run().dependsOn(run().id())), CANCELLED, DEPENDENCY);
  }

  @Test
  void dependentsFollowAReplacementThroughItsFailureAndReplay() {
    Session worker = worker();
    String older = submit(run().key("k"));
    String dependent = submit(run().dependsOn(older));
    Claim claim = worker.claimOnly(older);
    String newer = offer(run().key("k").replacing()).id();
    worker.retry(claim, 0);

    worker.fail(worker.claimOnly(newer));
    assertThat(text(read(dependent).result())).as("the run at fault").isEqualTo(newer);
    outliveRetention(worker);
    store.deadLetters().replay(List.of(newer));
    worker.succeed(worker.claimOnly(newer));

    worker.succeed(worker.claimOnly(dependent));
    outliveRetention(worker);
    assertThat(List.of(older, newer, dependent)).allMatch(this::isGone);
  }

  @Test
  void chainOfTenThousandIsCancelledWithNoWorker() {
    List<String> chain = chainAfter(submit(run()), 10_000);

    store.runs().cancel(chain.get(0));

    assertThat(queue().length()).isZero();
    assertEnded(chain.get(10_000), CANCELLED, DEPENDENCY);
    assertThat(text(read(chain.get(10_000)).result())).isEqualTo(chain.get(0));
  }

  @Test
  void workersPassAnEndingOnToThousandsOfDependents() {
    Session worker = worker();
    String root = submit(run());
    submitMany(2500, draft -> draft.dependsOn(root));

    worker.fail(worker.claimOnly(root));
    worker.catchUp();
    assertThat(queue().length()).isZero();
    store.deadLetters().replay(List.of(root));
    assertThat(queue().waiting()).isEqualTo(2500);
    worker.succeed(worker.claimOnly(root));
    worker.catchUp();

    assertThat(queue().queued()).isEqualTo(2500);
  }

  /** The root, and this many new runs that each depend on the one before. */
  private List<String> chainAfter(String root, int length) {
    List<String> ids = new ArrayList<>(List.of(root));
    submitMany(
        length,
        draft -> {
          ids.add(draft.id());
          return draft.dependsOn(ids.get(ids.size() - 2));
        });
    return ids;
  }

  private void outliveRetention(Session worker) {
    clock.advance(RETENTION + 1);
    worker.catchUp();
  }
}
