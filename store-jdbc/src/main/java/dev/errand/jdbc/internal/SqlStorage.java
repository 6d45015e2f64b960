package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.errand.rules.GateRecord;
import dev.errand.rules.Index;
import dev.errand.rules.QueueRecord;
import dev.errand.rules.RecordCodecs;
import dev.errand.rules.RecordReader;
import dev.errand.rules.RecordWriter;
import dev.errand.rules.RunCodec;
import dev.errand.rules.RunRecord;
import dev.errand.rules.SessionRecord;
import dev.errand.rules.Storage;
import dev.errand.spi.DocumentStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The storage of one operation in one transaction. Reads rows when the rules first ask for them,
 * together with all that the rules have asked to preload. Keeps the changes in memory until {@link
 * #flush}.
 */
final class SqlStorage implements Storage {
  final OperationScope scope;
  final WorkerRows workers;
  private final RunRows runs;
  private final Indexes indexes;
  private final QueueRows queues;
  private final RecordRows<String> keys;
  private final RecordRows<String> busyKeys;
  private final RecordRows<GateRecord> gates;
  private final Map<String, RecordRows<DocumentStore.Document>> documents = new HashMap<>();
  private long storedSequence;
  private long sequence;

  SqlStorage(OperationScope scope) {
    this.scope = scope;
    this.runs = new RunRows(scope, this);
    this.workers = new WorkerRows(scope);
    this.indexes = new Indexes(scope, runs, workers);
    this.queues = new QueueRows(scope);
    this.keys = runIds("keys");
    this.busyKeys = runIds("busy-keys");
    this.gates =
        new RecordRows<>(
            scope,
            Names.hash(scope.namespace, "gates"),
            false,
            RecordCodecs::writeGateRecord,
            (name, bytes) -> readGate(bytes));
  }

  /** Locks the namespace, through the record that holds its sequence. */
  void lockNamespace() {
    List<byte[]> found =
        scope.sql.query(
            "SELECT content FROM errand_records WHERE id = ? FOR UPDATE",
            List.of(sequenceId()),
            row -> row.getBytes(1));
    if (found.isEmpty()) {
      Writes first = new Writes(scope.namespace);
      first.insert(
          SqlTable.RECORDS, sequenceId(), null, null, new RecordWriter().number(0).toBytes());
      first.apply(scope.sql);
    } else {
      storedSequence = new RecordReader(found.get(0)).number();
      sequence = storedSequence;
    }
  }

  /** See {@link RunRows#queuesOfUntouchedLocks}. */
  Set<String> queuesOfUntouchedLocks() {
    return runs.queuesOfUntouchedLocks();
  }

  void flush() {
    runs.flush();
    workers.flush();
    indexes.flush();
    queues.flush();
    Stream.of(keys, busyKeys, gates).forEach(RecordRows::flush);
    documents.values().forEach(RecordRows::flush);
    if (sequence != storedSequence) {
      scope.writes.upsert(
          SqlTable.RECORDS,
          sequenceId(),
          null,
          null,
          new RecordWriter().number(sequence).toBytes());
    }
    scope.writes.apply(scope.sql);
  }

  @Override
  public Table<RunRecord> runs() {
    return runs;
  }

  @Override
  public Table<String> keys() {
    return keys;
  }

  @Override
  public Table<String> busyKeys() {
    return busyKeys;
  }

  @Override
  public Table<GateRecord> gates() {
    return gates;
  }

  @Override
  public Table<QueueRecord> queues() {
    return queues;
  }

  @Override
  public Table<SessionRecord> sessions() {
    return workers;
  }

  @Override
  public Table<DocumentStore.Document> documents(String collection) {
    return documents.computeIfAbsent(
        collection,
        unused ->
            new RecordRows<>(
                scope,
                Names.hash(scope.namespace, "documents", collection),
                true,
                document ->
                    new RecordWriter().text(document.version()).bytes(document.content()).toBytes(),
                (name, bytes) -> {
                  RecordReader in = new RecordReader(bytes);
                  return new DocumentStore.Document(name, in.text(), in.bytes());
                }));
  }

  @Override
  public long nextSequence() {
    scope.requireWritable();
    scope.requireNamespaceLock();
    return ++sequence;
  }

  @Override
  public void add(Index index, long score, String member) {
    indexes.change(index, member, new Entry(score, member));
  }

  @Override
  public void remove(Index index, String member) {
    indexes.change(index, member, null);
  }

  @Override
  public List<Entry> range(Index index, Entry from, long maxScore, int limit) {
    return limit <= 0 || from.score() > maxScore
        ? List.of()
        : indexes.range(index, from, maxScore, limit);
  }

  @Override
  public long size(Index index) {
    return indexes.size(index);
  }

  @Override
  public boolean isShared() {
    return true;
  }

  @Override
  public List<Entry> take(List<Index> from, long maxScore, int limit) {
    return indexes.canTake(from)
        ? indexes.take(from, maxScore, limit)
        : merge(from, maxScore, limit);
  }

  @Override
  public void preload(Index index) {
    indexes.preload(index);
  }

  @Override
  public void loadOverflow(RunRecord run, Set<RunCodec.Part> parts) {
    runs.loadOverflow(run, parts);
  }

  private RecordRows<String> runIds(String kind) {
    return new RecordRows<>(
        scope,
        Names.hash(scope.namespace, kind),
        false,
        id -> id.getBytes(US_ASCII),
        (name, bytes) -> {
          String id = new String(bytes, US_ASCII);
          runs.preload(id);
          return id;
        });
  }

  private GateRecord readGate(byte[] bytes) {
    GateRecord gate = RecordCodecs.readGateRecord(bytes);
    gate.preloadWaiters(this);
    return gate;
  }

  private String sequenceId() {
    return Names.hash(scope.namespace, "sequence");
  }
}
