package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChunksTest {
  private final TestDatabase database = TestDatabase.withSchema();

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @Test
  void idsAreThoseOfFormatOne() {
    assertThat(Chunks.ids("value", (1 << 20) + 1))
        .containsExactly("3QV7zC2SdjMlmvzEmBFYSA", "g4GvQlTpqHoqDYyXWHSVZA");
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1, 1", "1048576, 1", "1048577, 2", "2097152, 2"})
  void valueTakesARecordForEachStartedMebibyte(int size, int records) {
    byte[] value = replace(0, size);
    assertThat(database.count("errand_records")).isEqualTo(records);
    assertThat(read(size)).isEqualTo(value);
  }

  @Test
  void shorterValueLeavesNoOldChunk() {
    replace(0, 2 * Chunks.SIZE + 1);
    byte[] shorter = replace(2 * Chunks.SIZE + 1, 5);
    assertThat(database.count("errand_records")).isEqualTo(1);
    assertThat(read(5)).isEqualTo(shorter);

    replace(5, 0);
    assertThat(database.count("errand_records")).isZero();
  }

  @Test
  void missingChunkEndsTheValueWhateverSizeIsClaimed() {
    List<String> ids = Chunks.ids("value", 3 * Chunks.SIZE);
    Map<String, byte[]> records = Map.of(ids.get(0), new byte[] {1}, ids.get(2), new byte[] {3});
    assertThat(Chunks.join(records, "value", 2_000_000_000)).containsExactly(1);
  }

  private byte[] replace(int oldSize, int size) {
    byte[] value = new byte[size];
    new Random(size).nextBytes(value);
    Writes writes = new Writes("shop");
    Chunks.replace(writes, "value", oldSize, value);
    writes.apply(database.sql);
    return value;
  }

  private byte[] read(int size) {
    OperationScope scope = new OperationScope(database.sql, "shop", Access.READ);
    return Chunks.join(scope.records(Chunks.ids("value", size)), "value", size);
  }
}
