package dev.errand.memory.internal;

import dev.errand.rules.GateRecord;
import dev.errand.rules.Index;
import dev.errand.rules.QueueRecord;
import dev.errand.rules.RunRecord;
import dev.errand.rules.SessionRecord;
import dev.errand.rules.Storage;
import dev.errand.spi.DocumentStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A storage in maps and trees. */
final class MemoryStorage implements Storage {
  private final Table<RunRecord> runs = new MapTable<>();
  private final Table<String> keys = new MapTable<>();
  private final Table<String> busyKeys = new MapTable<>();
  private final Table<GateRecord> gates = new MapTable<>();
  private final Table<QueueRecord> queues = new MapTable<>();
  private final Table<SessionRecord> sessions = new MapTable<>();
  private final Map<String, Table<DocumentStore.Document>> documents = new HashMap<>();
  private final Map<Index, Members> indexes = new HashMap<>();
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
    Members members = indexes.computeIfAbsent(index, unused -> new Members());
    Entry entry = new Entry(score, member);
    Entry old = members.byName.put(member, entry);
    if (old != null) {
      members.inOrder.remove(old);
    }
    members.inOrder.add(entry);
  }

  @Override
  public void remove(Index index, String member) {
    Members members = indexes.get(index);
    Entry old = members == null ? null : members.byName.remove(member);
    if (members != null && old != null) {
      members.inOrder.remove(old);
      if (members.byName.isEmpty()) {
        indexes.remove(index);
      }
    }
  }

  @Override
  public List<Entry> range(Index index, Entry from, long max, int limit) {
    Members members = indexes.get(index);
    if (members == null) {
      return List.of();
    }
    List<Entry> entries = new ArrayList<>();
    for (Entry entry : members.inOrder.tailSet(from, true)) {
      if (entries.size() >= limit || entry.score() > max) {
        break;
      }
      entries.add(entry);
    }
    return entries;
  }

  @Override
  public long size(Index index) {
    Members members = indexes.get(index);
    return members == null ? 0 : members.byName.size();
  }

  private static final class Members {
    final Map<String, Entry> byName = new HashMap<>();
    final NavigableSet<Entry> inOrder = new TreeSet<>();
  }

  private static final class MapTable<V> implements Table<V> {
    private final Map<String, V> records = new HashMap<>();

    @Override
    public @Nullable V get(String name) {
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
