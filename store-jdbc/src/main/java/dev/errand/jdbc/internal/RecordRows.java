package dev.errand.jdbc.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.rules.Storage;
import dev.errand.spi.Portion;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Records of one kind in errand_records: keys, gates, or a collection of documents. They relate
 * runs to each other, so the namespace's lock guards them.
 */
final class RecordRows<V> implements Storage.Table<V> {
  private final OperationScope scope;
  private final String groupId;
  private final boolean listed;
  private final Function<V, byte[]> writer;
  private final BiFunction<String, byte[], V> reader;
  private final Set<String> toPreload = new HashSet<>();
  private final Map<String, Optional<V>> values = new HashMap<>();
  private final Map<String, byte[]> stored = new HashMap<>();
  private final Set<String> changed = new HashSet<>();

  /**
   * With {@code listed}, the records are stored with their group and name, which {@link #names}
   * needs.
   */
  RecordRows(
      OperationScope scope,
      String groupId,
      boolean listed,
      Function<V, byte[]> writer,
      BiFunction<String, byte[], V> reader) {
    this.scope = scope;
    this.groupId = groupId;
    this.listed = listed;
    this.writer = writer;
    this.reader = reader;
  }

  @Override
  public @Nullable V get(String name) {
    scope.requireNamespaceLock();
    if (!values.containsKey(name)) {
      toPreload.add(name);
      Map<String, String> names = new HashMap<>();
      toPreload.forEach(each -> names.put(Names.hash(groupId, each), each));
      toPreload.clear();
      Map<String, byte[]> found = scope.records(names.keySet());
      names.forEach((id, each) -> load(each, found.get(id)));
    }
    return requireNonNull(values.get(name)).orElse(null);
  }

  @Override
  public void put(String name, V value) {
    change(name, Optional.of(value));
  }

  @Override
  public void remove(String name) {
    change(name, Optional.empty());
  }

  @Override
  public List<String> names() {
    scope.requireNamespaceLock();
    Set<String> names = new HashSet<>(scope.namesInGroup(groupId));
    values.forEach(
        (name, value) -> {
          if (value.isPresent()) {
            names.add(name);
          } else {
            names.remove(name);
          }
        });
    return List.copyOf(names);
  }

  @Override
  public int preloadSome(List<String> names) {
    List<String> ids = names.stream().map(name -> Names.hash(groupId, name)).toList();
    Map<String, Long> sizes = scope.sizes(ids);
    int count = 0;
    for (long bytes = 0; count < ids.size() && bytes < Portion.BYTES; count++) {
      preload(names.get(count));
      bytes += sizes.getOrDefault(ids.get(count), 0L);
    }
    return count;
  }

  @Override
  public void preload(String name) {
    if (!values.containsKey(name)) {
      toPreload.add(name);
    }
  }

  void flush() {
    for (String name : changed) {
      byte[] content = requireNonNull(values.get(name)).map(writer).orElse(null);
      if (Arrays.equals(content, stored.get(name))) {
        continue;
      }
      if (content == null) {
        scope.writes.delete(SqlTable.RECORDS, Names.hash(groupId, name));
      } else if (listed) {
        scope.putInGroup(groupId, name, content);
      } else {
        scope.writes.upsert(SqlTable.RECORDS, Names.hash(groupId, name), null, null, content);
      }
    }
  }

  private void change(String name, Optional<V> value) {
    scope.requireWritable();
    get(name);
    values.put(name, value);
    changed.add(name);
  }

  private void load(String name, byte @Nullable [] content) {
    if (!values.containsKey(name)) {
      values.put(name, Optional.ofNullable(content).map(bytes -> reader.apply(name, bytes)));
      if (content != null) {
        stored.put(name, content);
      }
    }
  }
}
