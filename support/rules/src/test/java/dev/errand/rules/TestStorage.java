package dev.errand.rules;

import dev.errand.spi.DocumentStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The smallest storage that the rules can run on. It sorts an index each time that it is read. */
final class TestStorage implements Storage {
  final Map<Index, Map<String, Long>> indexes = new HashMap<>();
  private final Table<RunRecord> runs = new MapTable<>();
  private final Table<String> keys = new MapTable<>();
  private final Table<String> busyKeys = new MapTable<>();
  private final Table<GateRecord> gates = new MapTable<>();
  private final Table<QueueRecord> queues = new MapTable<>();
  private final Table<SessionRecord> sessions = new MapTable<>();
  private final Map<String, Table<DocumentStore.Document>> documents = new HashMap<>();
  private long sequence;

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
    return sessions;
  }

  @Override
  public Table<DocumentStore.Document> documents(String collection) {
    return documents.computeIfAbsent(collection, unused -> new MapTable<>());
  }

  @Override
  public long nextSequence() {
    return ++sequence;
  }

  @Override
  public void add(Index index, long score, String member) {
    indexes.computeIfAbsent(index, unused -> new HashMap<>()).put(member, score);
  }

  @Override
  public void remove(Index index, String member) {
    indexes.computeIfPresent(
        index,
        (unused, scores) -> {
          scores.remove(member);
          return scores.isEmpty() ? null : scores;
        });
  }

  @Override
  public List<Entry> range(Index index, Entry from, long max, int limit) {
    return indexes.getOrDefault(index, Map.of()).entrySet().stream()
        .map(score -> new Entry(score.getValue(), score.getKey()))
        .filter(entry -> entry.compareTo(from) >= 0 && entry.score() <= max)
        .sorted()
        .limit(limit)
        .toList();
  }

  @Override
  public long size(Index index) {
    return indexes.getOrDefault(index, Map.of()).size();
  }

  private static final class MapTable<V> implements Table<V> {
    private final Map<String, V> records = new HashMap<>();

    @Override
    public V get(String name) {
      return records.get(name);
    }

    @Override
    public void put(String name, V value) {
      records.put(name, value);
    }

    @Override
    public void remove(String name) {
      records.remove(name);
    }

    @Override
    public List<String> names() {
      return List.copyOf(records.keySet());
    }
  }
}
