package dev.errand.rules;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.rules.Call.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.spi.NewRun;
import dev.errand.spi.Settlement;
import dev.errand.spi.StepStore;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChildrenTest extends RulesFixture {
  @BeforeEach
  void claimTheParentAndAddTwoChildren() {
    submit(call("parent"));
    claim(1);
    add(run("parent").token, "a", "b");
  }

  @Test
  void parentIsWokenWhenItsLastChildEnds() {
    assertThat(suspend(family().version())).contains(WAITING);
    claim(2);

    succeed("a");
    assertThat(states("parent")).containsExactly(WAITING);
    succeed("b");

    assertThat(states("parent")).containsExactly(QUEUED);
    assertThat(family().groups()).isEqualTo(Map.of("group", new StepStore.Tally(2, 0, 0)));
  }

  @Test
  void parentIsWokenByTheFirstFailure() {
    suspend(family().version());
    claim(2);

    fail("a");

    assertThat(states("parent")).containsExactly(QUEUED);
    assertThat(family().groups()).isEqualTo(Map.of("group", new StepStore.Tally(2, 1, 1)));
  }

  @Test
  void parentThatMissedAChangeIsQueuedAgain() {
    long version = family().version();
    claim(1);
    fail("a");

    assertThat(suspend(version)).contains(QUEUED);
  }

  @Test
  void childThatIsAddedTwiceIsCountedOnce() {
    assertThat(add(run("parent").token, "b", "c")).isTrue();

    assertThat(family().groups()).isEqualTo(Map.of("group", new StepStore.Tally(3, 3, 0)));
  }

  @Test
  void oldClaimAddsNoChild() {
    assertThat(add(run("parent").token + 1, "c")).isFalse();
    assertThat(run("c")).isNull();
  }

  @Test
  void childrenAreCancelledAndDeletedWithTheirParent() {
    suspend(family().version());
    claim(1);
    succeed("a");
    now += 10;

    cancel("parent");
    assertThat(states("a", "b")).containsExactly(SUCCEEDED, CANCELLED);

    now += RETENTION - 1;
    maintain();
    assertThat(storage.runs().names()).hasSize(3);
    now += 1;
    maintain();
    assertThat(storage.runs().names()).isEmpty();
    assertThat(storage.indexes).containsOnlyKeys(Index.LEASES);
  }

  @Test
  void replayingAChildReplaysItsFailedParent() {
    claim(1);
    fail("a");
    fail("parent");

    replay("a");

    assertThat(states("parent", "a")).containsOnly(QUEUED);
    assertThat(family().replays()).isEqualTo(1);
  }

  private boolean add(long token, String... ids) {
    List<NewRun> children = Stream.of(ids).map(id -> call(id).build()).toList();
    return apply(operation -> operation.steps().add("parent", token, "group", children, false));
  }

  private Optional<RunState> suspend(long version) {
    return settle(new Settlement.Suspended("parent", run("parent").token, version));
  }

  private StepStore.Family family() {
    return apply(operation -> operation.steps().read("parent")).orElseThrow();
  }
}
