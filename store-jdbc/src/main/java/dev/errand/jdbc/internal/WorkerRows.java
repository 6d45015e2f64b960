package dev.errand.jdbc.internal;

import dev.errand.rules.RecordCodecs;
import dev.errand.rules.SessionRecord;
import dev.errand.rules.Storage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The workers that an operation has read, each with its lease and the reply to its last exchange.
 */
final class WorkerRows implements Storage.Table<SessionRecord> {
  private final OperationScope scope;
  private final Map<String, Row> rows = new HashMap<>();

  WorkerRows(OperationScope scope) {
    this.scope = scope;
  }

  @Override
  public @Nullable SessionRecord get(String number) {
    return row(number).session;
  }

  @Override
  public void put(String number, SessionRecord session) {
    change(number).session = session;
  }

  @Override
  public void remove(String number) {
    change(number).session = null;
  }

  @Override
  public List<String> names() {
    throw new UnsupportedOperationException("Workers are found through their leases.");
  }

  void setLease(String number, @Nullable String indexId, long lease) {
    Row row = change(number);
    row.indexId = indexId;
    row.lease = lease;
  }

  byte[] reply(String number) {
    return row(number).reply;
  }

  void setReply(String number, byte[] reply) {
    change(number).reply = reply;
  }

  void flush() {
    rows.forEach(
        (number, row) -> {
          if (row.changed && row.session != null) {
            scope.writes.upsert(
                SqlTable.WORKERS,
                number,
                row.indexId,
                row.lease,
                RecordCodecs.writeSession(row.session),
                row.reply);
          } else if (row.changed) {
            scope.writes.delete(SqlTable.WORKERS, number);
          }
        });
  }

  private Row change(String number) {
    scope.requireWritable();
    Row row = row(number);
    row.changed = true;
    return row;
  }

  private Row row(String number) {
    return rows.computeIfAbsent(number, this::read);
  }

  private Row read(String number) {
    Row row = new Row();
    scope.sql.forEachRow(
        "SELECT home, lease, content, reply FROM errand_workers WHERE id = ? AND namespace = ?"
            + scope.access.lockClause(),
        List.of(number, scope.namespace),
        found -> {
          row.indexId = found.getString(1);
          row.lease = found.getLong(2);
          row.session = RecordCodecs.readSession(found.getBytes(3));
          row.reply = found.getBytes(4);
        });
    return row;
  }

  private static final class Row {
    @Nullable SessionRecord session;
    @Nullable String indexId;
    long lease;
    byte[] reply = new byte[0];
    boolean changed;
  }
}
