package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.admin.HistoryQuery;
import dev.errand.spi.ResultStore;
import dev.errand.spi.ResultStore.Position;
import dev.errand.spi.StoredRun;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SqlHistoryTest {
  private static final int MIB = 1 << 20;

  private final TestDatabase database = new TestDatabase();
  private final ResultStore history = open("shop");

  @AfterEach
  void close() throws SQLException {
    history.close();
    database.close();
  }

  @Test
  void rowIsThatOfFormatOne() {
    StoredRun run = run("A", RunState.FAILED, 450, new byte[] {2});
    history.save(List.of(run));
    assertThat(
            database.strings(
                "SELECT CONCAT_WS(' ', ended_at, state, duration, overflow) FROM errand_history"))
        .containsExactly("450 5 150 0");
    assertThat(
            database.strings(
                "SELECT CONCAT_WS(' ', all_hash, task_hash, key_hash, state_hash) FROM errand_history"))
        .containsExactly(
            "m50VA0laH-N_aMsNiLf8Ww 1UlSm5NdllpLeNence-t7A ESErIQAI2dWMgYRd40hXdg 9E2zu539thXFelgmv9NIzQ");
    assertThat(database.strings("SELECT RAWTOHEX(content) FROM errand_history"))
        .containsExactly(
            "046d61696c046661737401016b07050264c801ac02c2030377687901010102010302010401050106");
    assertThat(history.get("A").orElseThrow()).usingRecursiveComparison().isEqualTo(run);
  }

  @Test
  void succeededRunIsFoundByStateThoughTheIndexOfStatesLeavesItOut() {
    history.save(List.of(small("A", 400), run("B", RunState.FAILED, 500, new byte[0])));
    assertThat(database.strings("SELECT id FROM errand_history WHERE state_hash IS NULL"))
        .containsExactly("A");
    assertThat(ids(HistoryQuery.all().inState(RunState.SUCCEEDED), Position.END))
        .containsExactly("A");
    assertThat(ids(HistoryQuery.all().inState(RunState.FAILED), Position.END)).containsExactly("B");
  }

  @Test
  void listGoesOnAfterAPositionAmongRunsThatEndedTogether() {
    history.save(List.of(small("A", 500), small("B", 500), small("C", 500), small("D", 400)));
    assertThat(ids(HistoryQuery.all(), Position.END)).containsExactly("C", "B", "A", "D");
    assertThat(ids(HistoryQuery.all(), new Position(500, "B"))).containsExactly("A", "D");
  }

  @Test
  void earlierEndingDoesNotReplaceALaterOne() {
    history.save(List.of(small("A", 500)));
    history.save(List.of(small("A", 499)));
    assertThat(history.get("A").map(StoredRun::endedAt)).contains(500L);
    history.save(List.of(small("A", 501)));
    assertThat(history.get("A").map(StoredRun::endedAt)).contains(501L);
  }

  @Test
  void overflowIsReadBackAndGoesWhenItsRunIsReplacedDeletedOrPruned() {
    byte[] payload = new byte[2 * MIB];
    new Random(1).nextBytes(payload);
    history.save(
        List.of("A", "B", "C").stream().map(id -> run(id, RunState.FAILED, 400, payload)).toList());
    assertThat(history.get("A").orElseThrow().payload()).isEqualTo(payload);
    assertThat(database.count("errand_records")).isEqualTo(6);

    history.save(List.of(small("A", 401)));
    assertThat(database.count("errand_records")).isEqualTo(4);
    history.delete(List.of("B"));
    assertThat(database.count("errand_records")).isEqualTo(2);
    assertThat(history.prune(401)).isFalse();
    assertThat(database.count("errand_records")).isZero();
    assertThat(ids(HistoryQuery.all(), Position.END)).containsExactly("A");
  }

  @Test
  void portionEndsWithTheRunThatReachesFourMebibytes() {
    history.save(
        List.of("A", "B", "C", "D").stream()
            .map(id -> run(id, RunState.FAILED, 400, new byte[3 * MIB / 2]))
            .toList());
    assertThat(history.listSome(HistoryQuery.all(), Position.END, 10))
        .map(StoredRun::id)
        .containsExactly("D", "C", "B");
  }

  @Test
  void anotherNamespaceNeitherSeesNorRemovesARun() {
    history.save(List.of(small("A", 400)));
    try (ResultStore other = open("other")) {
      assertThat(other.get("A")).isEmpty();
      assertThat(other.list(HistoryQuery.all().ofTask("mail"), Position.END, 10)).isEmpty();
      other.delete(List.of("A"));
      other.prune(1000);
    }
    assertThat(history.get("A")).isPresent();
  }

  private ResultStore open(String namespace) {
    return SqlHistory.open(Connections.of(database.source), true, namespace);
  }

  private List<String> ids(HistoryQuery query, Position before) {
    return history.list(query, before, 10).stream().map(StoredRun::id).toList();
  }

  private static StoredRun small(String id, long endedAt) {
    return run(id, RunState.SUCCEEDED, endedAt, new byte[0]);
  }

  private static StoredRun run(String id, RunState state, long endedAt, byte[] payload) {
    return new StoredRun(
        id,
        "mail",
        "fast",
        "k",
        7,
        state,
        2,
        100,
        200,
        300,
        endedAt,
        "why",
        new byte[] {1},
        payload,
        new byte[] {3},
        List.of(new byte[] {4}, new byte[] {5}),
        new byte[] {6});
  }
}
