package dev.errand.jdbc.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Splits a large value over several rows of errand_records, since MariaDB bounds the size of a
 * statement.
 */
final class Chunks {
  static final int SIZE = 1 << 20;

  private Chunks() {}

  /** The ids of the records that hold a value of {@code size} bytes, in order. */
  static List<String> ids(String name, int size) {
    return IntStream.range(0, (size + SIZE - 1) / SIZE)
        .mapToObj(i -> Names.hash(name, Integer.toString(i)))
        .toList();
  }

  /**
   * Replaces a value of {@code oldSize} bytes, which is 0 for a new value. An empty {@code value}
   * deletes the old one.
   */
  static void replace(Writes writes, String name, int oldSize, byte[] value) {
    List<String> ids = ids(name, Math.max(oldSize, value.length));
    for (int i = 0; i < ids.size(); i++) {
      if (i * SIZE < value.length) {
        byte[] chunk = Arrays.copyOfRange(value, i * SIZE, Math.min(value.length, (i + 1) * SIZE));
        writes.upsert(SqlTable.RECORDS, ids.get(i), null, null, chunk);
      } else {
        writes.delete(SqlTable.RECORDS, ids.get(i));
      }
    }
  }

  /** Reassembles a value from records by id. The result ends at the first chunk that is missing. */
  static byte[] join(Map<String, byte[]> records, String name, int size) {
    List<byte[]> chunks =
        ids(name, size).stream().takeWhile(records::containsKey).map(records::get).toList();
    // Allocates by the chunks found, since a damaged record could give a size of gigabytes.
    ByteBuffer value = ByteBuffer.allocate(chunks.stream().mapToInt(chunk -> chunk.length).sum());
    chunks.forEach(value::put);
    return value.array();
  }
}
