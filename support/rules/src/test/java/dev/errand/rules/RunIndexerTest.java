package dev.errand.rules;

import static dev.errand.rules.Call.call;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.Gate;
import dev.errand.spi.Topic;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RunIndexerTest extends RulesFixture {

  @Test
  void runIsInTheIndexesOfItsStateAndNoOthers() {
    submit(call("a").delay(10).expiresAfter(50));
    assertThat(entriesOf("a"))
        .isEqualTo(Map.of(Index.scheduled("q"), START + 10, Index.DEADLINES, START + 60));

    now += 10;
    maintain();
    assertThat(entriesOf("a"))
        .isEqualTo(Map.of(Index.lane("q", "ttask"), (4L << 48) + now, Index.DEADLINES, START + 60));

    claim(1);
    assertThat(entriesOf("a")).isEqualTo(Map.of(Index.running("q"), 2 * SESSION));

    fail("a");
    assertThat(entriesOf("a"))
        .isEqualTo(Map.of(Index.DEAD, now, Index.EXPIRY, now + DEAD_LETTER_RETENTION));
  }

  @Test
  void cancelledRunStaysWithItsSessionUntilTheAttemptEnds() {
    submit(call("a"));
    claim(1);

    cancel("a");
    assertThat(entriesOf("a")).isEqualTo(Map.of(Index.running("q"), 2 * SESSION + 1));

    succeed("a");
    assertThat(entriesOf("a")).isEqualTo(Map.of(Index.EXPIRY, now + RETENTION));
  }

  @Test
  void unindexingLeavesNoEntryGateOrLane() {
    submit(call("a").expiresAfter(50).gates(new Gate(Gate.Kind.SLOTS, "g", 1, 0, 0)));
    assertThat(storage.gates().names()).containsExactly("g");

    apply(
        operation -> {
          operation.indexer.unindex(run("a"));
          return true;
        });

    assertThat(entriesOf("a")).isEmpty();
    assertThat(storage.gates().names()).isEmpty();
    assertThat(storage.queues().get("q").lanes).isEmpty();
  }

  @Test
  void workersAreWokenOnlyForANewLaneOrAnEarlierTimer() {
    submit(call("a"));
    assertThat(hints.get(Topic.WORK)).containsExactly("q");
    submit(call("b"));
    assertThat(hints).doesNotContainKey(Topic.WORK);

    submit(call("c").delay(20));
    submit(call("d").delay(20));
    assertThat(hints).doesNotContainKey(Topic.WORK);
    submit(call("e").delay(19));
    assertThat(hints.get(Topic.WORK)).containsExactly("q");
  }

  private Map<Index, Long> entriesOf(String id) {
    Map<Index, Long> entries = new HashMap<>();
    storage.indexes.forEach(
        (index, scores) -> entries.compute(index, (key, old) -> scores.get(id)));
    return entries;
  }
}
