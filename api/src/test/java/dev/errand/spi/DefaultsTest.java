package dev.errand.spi;

import static dev.errand.Stubs.stub;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.Stubs;
import dev.errand.admin.HistoryQuery;
import dev.errand.internal.Portions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a backend gets for the methods that it does not implement. */
class DefaultsTest {
  private static final List<String> IDS = IntStream.range(0, 20).mapToObj(n -> "r" + n).toList();

  @Test
  void runsAreReadSixteenAtATimeAndAMissingOneCountsAsExamined() {
    Portion<StoredRun> portion = runsOfSize(0).readSome(IDS, Set.of());

    assertThat(portion.items()).map(StoredRun::id).isEqualTo(IDS.subList(1, 16));
    assertThat(portion.examined()).isEqualTo(16);
  }

  @Test
  void runsAreReadUntilTheyHaveFourMebibytes() {
    int half = (2 << 20) - 31;
    Portion<StoredRun> full = runsOfSize(half).readSome(IDS, Set.of(RunStore.Part.CALL));

    assertThat(run("r", 0).size()).isEqualTo(31);
    assertThat(full.items()).map(StoredRun::id).containsExactly("r1", "r2");
    assertThat(full.examined()).isEqualTo(3);
    assertThat(runsOfSize(half - 1).readSome(IDS, Set.of()).items()).hasSize(3);
  }

  @Test
  void largePartsAreAskedForOnlyWhenOneIsNeeded() {
    List<Object> details = new ArrayList<>();
    RunStore runs =
        answering(
            RunStore.class,
            "read",
            all -> {
              details.add(all[1]);
              return List.of();
            });

    runs.readSome(IDS, Set.of());
    runs.readSome(IDS, Set.of(RunStore.Part.ERRORS));

    assertThat(details).containsExactly(RunStore.Detail.OUTCOME, RunStore.Detail.FULL);
  }

  @ParameterizedTest
  @CsvSource({"3, 3", "17, 16"})
  void historyIsListedSixteenAtATime(int limit, int listed) {
    ResultStore history =
        answering(ResultStore.class, "list", all -> Collections.nCopies((int) all[2], run("r", 0)));

    assertThat(history.listSome(HistoryQuery.all(), ResultStore.Position.END, limit))
        .hasSize(listed);
  }

  @Test
  void documentsAreReadOneAtATime() {
    DocumentStore.Document document = new DocumentStore.Document("a", "1", new byte[0]);
    DocumentStore one =
        answering(
            DocumentStore.class,
            "get",
            all -> Optional.of(document).filter(it -> it.name().equals(all[1])));

    assertThat(one.getSome("c", List.of("a", "b"))).isEqualTo(new Portion<>(List.of(document), 1));
    assertThat(one.getSome("c", List.of("b", "a"))).isEqualTo(new Portion<>(List.of(), 1));
    assertThat(one.getSome("c", List.of())).isEqualTo(new Portion<>(List.of(), 0));
    assertThat(stub(DocumentStore.class, Map.of("list", List.of(document))).names("c"))
        .containsExactly("a");
  }

  @Test
  void swapsAreMadeOneByOne() {
    DocumentStore documents =
        answering(
            DocumentStore.class,
            "swap",
            all -> Optional.of(List.of()).filter(it -> all[1].equals("a") && all[2].equals("1")));
    List<DocumentStore.Swap> swaps =
        List.of(
            new DocumentStore.Swap("b", "1", null, List.of()),
            new DocumentStore.Swap("a", "1", null, List.of()));

    assertThat(documents.swapAll("c", swaps)).map(Optional::isPresent).containsExactly(false, true);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void handledChildrenAreOrdinaryOnes(boolean added) {
    StepStore steps = stub(StepStore.class, Map.of("add", added));

    assertThat(steps.addHandled("r", 1, "g", List.of(), false)).isEqualTo(added);
    assertThat(steps.members(IDS)).isEqualTo(new Portion<>(List.of(), 20));
  }

  @Test
  void portionsAreAskedForFromWhereTheLastEnded() {
    List<String> keys = IntStream.range(0, 1500).mapToObj(String::valueOf).toList();
    List<Integer> asked = new ArrayList<>();

    Stream<String> read =
        Portions.stream(
            keys,
            some -> {
              asked.add(some.size());
              int examined = Math.min(400, some.size());
              return new Portion<>(some.subList(0, examined), examined);
            });

    assertThat(asked).isEmpty();
    assertThat(read).isEqualTo(keys);
    assertThat(asked).containsExactly(1000, 1000, 700, 300);
  }

  /** It has every run but the first. */
  private static RunStore runsOfSize(int payload) {
    Function<List<String>, List<StoredRun>> read =
        ids -> ids.stream().skip(1).map(id -> run(id, payload)).toList();
    return stub(RunStore.class, Map.of("read", read));
  }

  private static <T> T answering(Class<T> type, String method, Stubs.Answer answer) {
    return stub(type, Map.of(method, answer));
  }

  /** Its other parts have 31 bytes. */
  private static StoredRun run(String id, int payload) {
    return new StoredRun(
        id,
        "t",
        "q",
        null,
        5,
        RunState.QUEUED,
        0,
        0,
        0,
        0,
        0,
        "",
        new byte[1],
        new byte[payload],
        new byte[2],
        List.of(new byte[4], new byte[8]),
        new byte[16]);
  }
}
