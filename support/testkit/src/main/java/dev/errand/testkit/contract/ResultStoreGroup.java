package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.admin.HistoryQuery.all;
import static dev.errand.testkit.contract.Bytes.bytes;
import static java.time.Duration.ofMillis;
import static java.time.Instant.ofEpochMilli;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.spi.Database;
import dev.errand.spi.ResultStore;
import dev.errand.spi.ResultStore.Position;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.StoredRun;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Saving, selecting, counting and pruning ended runs. */
@Tag("store")
@Tag("history")
abstract class ResultStoreGroup {
  private static final byte[] NONE = new byte[0];

  private final Sandbox sandbox;
  private final ResultStore history;

  ResultStoreGroup(Sandbox sandbox) {
    this.sandbox = sandbox;
    this.history = open();
  }

  @Test
  void runComesBackWholeWhateverItsSizeAndText() {
    byte[] large = new byte[8 << 20];
    new Random(1).nextBytes(large);
    StoredRun run =
        new StoredRun(
            id(1),
            "tâche 🙂",
            "q'",
            "k\0\"%",
            7,
            FAILED,
            3,
            10,
            20,
            30,
            40,
            "REASON",
            bytes("options"),
            large,
            large,
            List.of(bytes("first"), bytes("second")),
            bytes("half"));

    history.save(List.of(run));

    StoredRun stored = history.get(id(1)).orElseThrow();
    assertThat(stored)
        .usingRecursiveComparison()
        .withEqualsForType(Arrays::equals, byte[].class)
        .isEqualTo(run);
    assertThat(numbers(all().withKey("k\0\"%").ofTask("tâche 🙂"))).containsExactly(1);
    assertThat(history.get(id(2))).isEmpty();
    assertThat(open().get(id(1))).as("in another namespace").isEmpty();
  }

  @Test
  void laterEndingOfARunStandsInWhicheverOrderTheyAreSaved() {
    history.save(List.of(run(1, "a", null, FAILED, 100, 1), run(2, "a", null, SUCCEEDED, 200, 1)));
    history.save(List.of(run(1, "a", null, SUCCEEDED, 200, 1), run(2, "a", null, FAILED, 100, 1)));

    assertThat(numbers(all().inState(SUCCEEDED))).containsExactly(2, 1);
    assertThat(numbers(all().inState(FAILED))).isEmpty();
  }

  @Test
  void conditionsSelectAloneAndTogether() {
    history.save(
        List.of(
            run(1, "a", "k", SUCCEEDED, 100, 1),
            run(2, "a", "K", FAILED, 200, 1),
            run(3, "b", "k", FAILED, 300, 1),
            run(4, "A", "k ", CANCELLED, 400, 1),
            run(5, "a", null, SUCCEEDED, 500, 1)));

    assertThat(numbers(all())).containsExactly(5, 4, 3, 2, 1);
    assertThat(numbers(all().ofTask("a"))).containsExactly(5, 2, 1);
    assertThat(numbers(all().withKey("k"))).containsExactly(3, 1);
    assertThat(numbers(all().inState(FAILED))).containsExactly(3, 2);
    assertThat(numbers(all().inState(SUCCEEDED).ofTask("a"))).containsExactly(5, 1);
    assertThat(numbers(all().inState(FAILED).ofTask("a"))).containsExactly(2);
    assertThat(numbers(all().inState(FAILED).withKey("k").ofTask("a"))).isEmpty();
    assertThat(numbers(all().endedFrom(ofEpochMilli(200)).endedBefore(ofEpochMilli(400))))
        .containsExactly(3, 2);
  }

  @Test
  void pagesDivideRunsThatEndedInOneMillisecond() {
    history.save(
        IntStream.range(0, 7)
            .mapToObj(i -> run(i, "a", null, SUCCEEDED, i < 2 ? 100 : 200, 1))
            .toList());

    assertThat(history.list(all(), Position.END, 3))
        .extracting(StoredRun::id)
        .containsExactly(id(6), id(5), id(4));
    assertThat(history.list(all(), new Position(200, id(4)), 3))
        .extracting(StoredRun::id)
        .containsExactly(id(3), id(2), id(1));
  }

  @Test
  void summaryCountsEndingsAndRanksTheRunsThatStarted() {
    history.save(
        IntStream.rangeClosed(1, 200)
            .mapToObj(i -> run(i, "a", null, i > 190 ? FAILED : SUCCEEDED, 1000, i))
            .toList());
    history.save(
        List.of(
            run(201, "a", null, CANCELLED, 1000, 1000),
            run(202, "b", null, CANCELLED, 1000, 1000)));

    assertThat(history.summarize(all().ofTask("a")))
        .isEqualTo(
            new HistorySummary(
                190,
                10,
                1,
                Optional.of(
                    new HistorySummary.Durations(
                        ofMillis(100), ofMillis(180), ofMillis(198), ofMillis(200)))));
    assertThat(history.summarize(all().ofTask("b")))
        .isEqualTo(new HistorySummary(0, 0, 1, Optional.empty()));
  }

  @Test
  void pruningDeletesWhatEndedEarlierInThisNamespace() {
    ResultStore other = open();
    other.save(List.of(run(1, "a", null, SUCCEEDED, 100, 1)));
    history.save(
        IntStream.range(0, 1000).mapToObj(i -> run(i, "a", null, SUCCEEDED, 100, 1)).toList());
    history.save(
        List.of(run(1000, "a", null, FAILED, 199, 1), run(1001, "a", null, SUCCEEDED, 200, 1)));

    Waits.eventually(() -> assertThat(history.prune(200)).isFalse());

    assertThat(numbers(all())).containsExactly(1001);
    assertThat(other.get(id(1))).isPresent();
  }

  private ResultStore open() {
    StoreSettings settings = new StoreSettings(sandbox.newNamespace(), 60_000, 0, Optional.empty());
    return sandbox.closing(((Database) sandbox.backend()).openHistory(settings));
  }

  private List<Integer> numbers(HistoryQuery query) {
    List<Integer> numbers =
        history.list(query, Position.END, 1000).stream()
            .map(run -> Integer.valueOf(run.id()))
            .toList();
    assertThat(history.summarize(query).count()).isEqualTo(numbers.size());
    return numbers;
  }

  private static StoredRun run(
      int number, String task, @Nullable String key, RunState state, long endedAt, long took) {
    return new StoredRun(
        id(number),
        task,
        "queue",
        key,
        5,
        state,
        1,
        1,
        1,
        endedAt - took,
        endedAt,
        "",
        NONE,
        NONE,
        NONE,
        List.of(),
        NONE);
  }

  private static String id(int number) {
    return String.format(Locale.ROOT, "%026d", number);
  }
}
