package dev.errand.jdbc.internal;

import dev.errand.RunState;
import dev.errand.internal.StoredOrder;
import dev.errand.rules.HistoryTally;
import dev.errand.rules.RecordReader;
import dev.errand.rules.RecordWriter;
import dev.errand.spi.Portion;
import dev.errand.spi.StoredRun;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the rows of errand_history. Queries select by hashes of the task, key and state.
 * The column {@code content} holds the first MiB of the encoded run, and {@code overflow} the size
 * of the rest, which is in {@link Chunks}.
 */
final class HistoryRows {
  private final String namespace;

  HistoryRows(String namespace) {
    this.namespace = namespace;
  }

  /** The value of a column named after a field, such as task_hash. */
  String hash(String field, String value) {
    return Names.hash(namespace, field, value);
  }

  /** Null for SUCCEEDED: most runs succeed, so the index of states leaves them out. */
  @Nullable String stateHash(RunState state) {
    return state == RunState.SUCCEEDED ? null : hash("state", state.name());
  }

  /**
   * Inserts or replaces runs.
   *
   * @param stored the size of the overflow of each run that has a row already, by id
   */
  void write(Writes writes, List<StoredRun> runs, Map<String, Integer> stored) {
    String all = hash("all", "");
    Map<String, String> tasks = new HashMap<>();
    for (StoredRun run : runs) {
      byte[] content = encode(run);
      int overflow = Math.max(0, content.length - Chunks.SIZE);
      int before = stored.getOrDefault(run.id(), 0);
      if (overflow > 0 || before > 0) {
        Chunks.replace(
            writes,
            hash("history", run.id()),
            before,
            Arrays.copyOfRange(content, content.length - overflow, content.length));
      }
      @Nullable Object[] values = {
        run.endedAt(),
        (long) StoredOrder.STATES.indexOf(run.state()),
        HistoryTally.duration(run),
        all,
        tasks.computeIfAbsent(run.task(), task -> hash("task", task)),
        run.key() == null ? null : hash("key", run.key()),
        stateHash(run.state()),
        (long) overflow,
        overflow == 0 ? content : Arrays.copyOf(content, Chunks.SIZE)
      };
      if (stored.containsKey(run.id())) {
        writes.upsert(SqlTable.HISTORY, run.id(), values);
      } else {
        writes.insert(SqlTable.HISTORY, run.id(), values);
      }
    }
  }

  void delete(Writes writes, String id, int overflow) {
    writes.delete(SqlTable.HISTORY, id);
    if (overflow > 0) {
      Chunks.replace(writes, hash("history", id), overflow, new byte[0]);
    }
  }

  /** How many of the selected runs it takes to reach {@link Portion#BYTES}, or all of them. */
  int countFitting(Sql sql, Selection selection) {
    List<Long> sizes =
        sql.query(
            "SELECT overflow + OCTET_LENGTH(content)" + selection.from,
            selection.parameters,
            row -> row.getLong(1));
    int count = 0;
    for (long bytes = 0; count < sizes.size() && bytes < Portion.BYTES; count++) {
      bytes += sizes.get(count);
    }
    return count;
  }

  List<StoredRun> read(Sql sql, Selection selection) {
    OperationScope scope = new OperationScope(sql, namespace, Access.READ);
    return sql
        .query(
            "SELECT id, overflow, content" + selection.from,
            selection.parameters,
            row -> new Row(row.getString(1), row.getInt(2), row.getBytes(3)))
        .stream()
        .map(row -> decode(row.id, row.overflow == 0 ? row.start : withOverflow(scope, row)))
        .toList();
  }

  private byte[] withOverflow(OperationScope scope, Row row) {
    String name = hash("history", row.id);
    byte[] rest = Chunks.join(scope.records(Chunks.ids(name, row.overflow)), name, row.overflow);
    return ByteBuffer.allocate(row.start.length + rest.length).put(row.start).put(rest).array();
  }

  private static byte[] encode(StoredRun run) {
    RecordWriter out = new RecordWriter().text(run.task()).text(run.queue()).textOrNull(run.key());
    out.number(run.priority())
        .number(StoredOrder.STATES.indexOf(run.state()))
        .number(run.attempts());
    out.number(run.submittedAt()).number(run.dueAt()).number(run.startedAt()).number(run.endedAt());
    out.text(run.reason()).bytes(run.options()).bytes(run.payload()).bytes(run.result());
    return out.list(run.errors(), RecordWriter::bytes).bytes(run.progress()).toBytes();
  }

  private static StoredRun decode(String id, byte[] content) {
    RecordReader in = new RecordReader(content);
    return new StoredRun(
        id,
        in.text(),
        in.text(),
        in.textOrNull(),
        in.integer(),
        in.oneOf(StoredOrder.STATES),
        in.integer(),
        in.number(),
        in.number(),
        in.number(),
        in.number(),
        in.text(),
        in.bytes(),
        in.bytes(),
        in.bytes(),
        in.list(RecordReader::bytes),
        in.bytes());
  }

  /** The rest of a query, from its FROM on. */
  record Selection(String from, List<?> parameters) {}

  private record Row(String id, int overflow, byte[] start) {}
}
