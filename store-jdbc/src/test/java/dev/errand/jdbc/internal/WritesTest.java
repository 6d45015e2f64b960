package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class WritesTest {
  private static final int MIB = 1 << 20;

  private final Writes writes = new Writes("shop");

  /** MariaDB sends a batch as one statement, with four parameters for each row of the inbox. */
  private final RecordedSql recorded = new RecordedSql(new MariaDb());

  @Test
  void noChangesSendNoStatement() {
    assertThat(batchSizes()).isEmpty();
  }

  @Test
  void batchHasAtMostAThousandRows() {
    insert(new int[2001]);
    assertThat(batchSizes()).containsExactly(1000, 1000, 1);
  }

  @Test
  void batchHasAtMostTwoMebibytes() {
    insert(MIB, MIB, 1, MIB, MIB);
    assertThat(batchSizes()).containsExactly(2, 2, 1);
  }

  @Test
  void rowAboveTheBoundGoesAlone() {
    insert(3 * MIB, 1, 3 * MIB);
    assertThat(batchSizes()).containsExactly(1, 1, 1);
  }

  @Test
  void upsertsGoInOrderOfIdAndTheLastOfARowWins() {
    writes.upsert(SqlTable.INBOX, "b", "first", null);
    writes.upsert(SqlTable.INBOX, "a", "only", null);
    writes.upsert(SqlTable.INBOX, "b", "second", null);
    writes.apply(recorded.sql);
    assertThat(recorded.parameters)
        .containsExactly(Arrays.asList("a", "shop", "only", null, "b", "shop", "second", null));
  }

  @Test
  void deletesGoBeforeInserts() {
    insert(1);
    writes.delete(SqlTable.INBOX, "id0");
    writes.apply(recorded.sql);
    assertThat(recorded.texts).map(text -> text.split(" ")[0]).containsExactly("DELETE", "INSERT");
  }

  @Test
  void eachBatchOfLockedRowsGetsItsOwnLocators() {
    RecordedSql postgres = new RecordedSql(new Postgres());
    postgres.updateCount = 1;
    writes.updateLocked(SqlTable.INBOX, "(0,1)", "a", null, new byte[2 * MIB]);
    writes.updateLocked(SqlTable.INBOX, "(0,2)", "b", null, new byte[1]);
    writes.apply(postgres.sql);
    assertThat(postgres.parameters)
        .map(each -> each.get(2))
        .containsExactly(List.of("text", "(0,1)"), List.of("text", "(0,2)"));
  }

  @Test
  void deleteLeavesTheSameIdInAnotherNamespace() throws SQLException {
    try (TestDatabase database = TestDatabase.withSchema()) {
      for (String namespace : List.of("shop", "other")) {
        Writes first = new Writes(namespace);
        first.upsert(SqlTable.WORKERS, "1", null, 0, new byte[0], new byte[0]);
        first.apply(database.sql);
      }
      writes.delete(SqlTable.WORKERS, "1");
      writes.apply(database.sql);
      assertThat(database.strings("SELECT namespace FROM errand_workers")).containsExactly("other");
    }
  }

  private void insert(int... sizes) {
    for (int i = 0; i < sizes.length; i++) {
      writes.insert(SqlTable.INBOX, "id" + i, null, new byte[sizes[i]]);
    }
  }

  private List<Integer> batchSizes() {
    writes.apply(recorded.sql);
    return recorded.parameters.stream().map(each -> each.size() / 4).toList();
  }
}
