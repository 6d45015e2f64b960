package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Bytes.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.NewRun;
import dev.errand.spi.Settlement;
import dev.errand.spi.StepStore;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Runs that have children: see {@link StepStore}. */
abstract class FamilyGroup extends StoreGroup {
  private static final String GROUP = "group";

  private final Session worker = worker();

  FamilyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void parentWakesWhenTheLastChildOfAGroupEnds() {
    Claim parent = worker.claimOnly(submit(run()));
    add(parent, run(), run());
    assertThat(suspend(parent, family(parent).version())).contains(WAITING);
    List<Claim> children = worker.claimAll();

    worker.succeed(children.get(0));
    assertThat(state(parent.id())).isEqualTo(WAITING);
    worker.succeed(children.get(1));

    assertThat(worker.claimOnly(parent.id()).attempt()).isEqualTo(1);
    assertThat(tally(parent)).isEqualTo(new StepStore.Tally(2, 0, 0));
  }

  @Test
  void parentThatMissedAnEndingDoesNotWait() {
    Claim parent = worker.claimOnly(submit(run()));
    add(parent, run());
    long seen = family(parent).version();

    worker.succeed(worker.claimNext());

    assertThat(suspend(parent, seen)).contains(QUEUED);
  }

  @Test
  void parentWhoseChildrenWereNeverStoredDoesNotWait() {
    Claim parent = worker.claimOnly(submit(run()));
    assertThat(store.steps().checkpoint(parent.id(), parent.token(), new byte[] {1})).isTrue();

    assertThat(suspend(parent, family(parent).version())).contains(QUEUED);
  }

  @Test
  void childThatIsAddedTwiceIsStoredOnce() {
    Claim parent = worker.claimOnly(submit(run()));
    RunBuilder child = run();
    add(parent, child);
    worker.fail(worker.claimOnly(child.id()));

    add(parent, child);

    assertThat(tally(parent)).isEqualTo(new StepStore.Tally(1, 0, 1));
  }

  @Test
  void claimThatWasLostStoresNothing() {
    Claim stale = mortalWorker().claimOnly(submit(run()));
    outliveLease();
    worker.claimOnly(stale.id());
    RunBuilder child = run();

    assertThat(store.steps().add(stale.id(), stale.token(), GROUP, List.of(child.build()), false))
        .isFalse();
    assertThat(store.steps().checkpoint(stale.id(), stale.token(), bytes("late"))).isFalse();

    assertThat(isGone(child.id())).isTrue();
    assertThat(family(stale).checkpoint()).isEmpty();
  }

  @Test
  void childStaysAsLongAsItsParent() {
    Claim parent = worker.claimOnly(submit(run()));
    RunBuilder child = run();
    add(parent, child);
    worker.succeed(worker.claimOnly(child.id()));
    clock.advance(2 * RETENTION);
    worker.succeed(parent);
    assertThat(state(child.id())).isEqualTo(SUCCEEDED);

    clock.advance(RETENTION + 1);
    worker.catchUp();

    assertThat(List.of(parent.id(), child.id())).allMatch(this::isGone);
  }

  @Test
  void cancelReachesThousandsOfChildrenWithNoWorker() {
    Claim parent = worker.claimOnly(submit(run()));
    for (int i = 0; i < 3; i++) {
      add(parent, Stream.generate(this::run).limit(700).toArray(RunBuilder[]::new));
    }

    store.runs().cancel(parent.id());

    assertThat(tally(parent)).isEqualTo(new StepStore.Tally(2100, 0, 2100));
    assertThat(queue().length()).isZero();
  }

  @Test
  void childThatOutlivedItsParentJoinsTheNextAndStartsAgainOnceItsAttemptHasEnded() {
    Claim purged = worker.claimOnly(submit(run()));
    RunBuilder child = run();
    add(purged, child);
    Claim executing = worker.claimOnly(child.id());
    worker.fail(purged);
    store.deadLetters().purge(List.of(purged.id()));
    Claim parent = worker.claimOnly(submit(run()));
    long seen = family(parent).version();

    add(parent, child);

    assertThat(tally(parent)).isEqualTo(new StepStore.Tally(1, 0, 1));
    assertThat(family(parent).version()).isGreaterThan(seen);
    worker.succeed(executing);
    store.steps().add(parent.id(), parent.token(), GROUP, List.of(child.build()), true);
    assertThat(worker.succeed(worker.claimOnly(child.id()))).contains(SUCCEEDED);
  }

  private void add(Claim parent, RunBuilder... children) {
    List<NewRun> runs = Stream.of(children).map(RunBuilder::build).toList();
    assertThat(store.steps().add(parent.id(), parent.token(), GROUP, runs, false)).isTrue();
  }

  private Optional<RunState> suspend(Claim parent, long version) {
    return worker.settle(new Settlement.Suspended(parent.id(), parent.token(), version));
  }

  private StepStore.Family family(Claim parent) {
    return store.steps().read(parent.id()).orElseThrow();
  }

  private StepStore.Tally tally(Claim parent) {
    return family(parent).groups().getOrDefault(GROUP, StepStore.Tally.NONE);
  }
}
