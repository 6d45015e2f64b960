package dev.errand.jdbc.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.rules.QueueRecord;
import dev.errand.rules.RecordReader;
import dev.errand.rules.RecordWriter;
import dev.errand.rules.Storage;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The queues as one operation sees them. Every operation reads them and few change them, so they
 * are not locked. Instead each setting and each lane is a record of its own in the queue's group,
 * and an operation writes only the records that it has changed.
 */
final class QueueRows implements Storage.Table<QueueRecord> {
  /** The name of a record that every stored queue has, so that its group is never empty. */
  private static final String EXISTS = "";

  private final OperationScope scope;
  private final Set<String> toPreload = new HashSet<>();
  private final Map<String, Map<String, Long>> stored = new HashMap<>();
  private final Map<String, QueueRecord> queues = new HashMap<>();
  private final Set<String> changed = new HashSet<>();

  QueueRows(OperationScope scope) {
    this.scope = scope;
  }

  @Override
  public @Nullable QueueRecord get(String name) {
    if (!stored.containsKey(name)) {
      toPreload.add(name);
      Map<String, Map<String, byte[]>> found =
          scope.readGroups(toPreload.stream().map(this::groupId).toList());
      toPreload.forEach(each -> load(each, found.getOrDefault(groupId(each), Map.of())));
      toPreload.clear();
    }
    return queues.get(name);
  }

  @Override
  public void put(String name, QueueRecord queue) {
    scope.requireWritable();
    get(name);
    queues.put(name, queue);
    changed.add(name);
  }

  @Override
  public void remove(String name) {
    throw new UnsupportedOperationException("Queues are not deleted.");
  }

  @Override
  public List<String> names() {
    return List.copyOf(
        scope.readGroups(List.of(directory())).getOrDefault(directory(), Map.of()).keySet());
  }

  @Override
  public void preload(String name) {
    if (!stored.containsKey(name)) {
      toPreload.add(name);
    }
  }

  void flush() {
    for (String name : changed) {
      Map<String, Long> before = requireNonNull(stored.get(name));
      Map<String, Long> fields = new HashMap<>(requireNonNull(queues.get(name)).toFields());
      fields.put(EXISTS, 1L);
      fields.forEach(
          (field, value) -> {
            if (!value.equals(before.get(field))) {
              scope.putInGroup(groupId(name), field, new RecordWriter().number(value).toBytes());
            }
          });
      if (before.isEmpty()) {
        scope.putInGroup(directory(), name, new byte[] {1});
      }
    }
  }

  private void load(String name, Map<String, byte[]> records) {
    Map<String, Long> fields = new HashMap<>();
    records.forEach((field, content) -> fields.put(field, new RecordReader(content).number()));
    stored.put(name, fields);
    if (!fields.isEmpty()) {
      queues.put(name, QueueRecord.fromFields(fields));
    }
  }

  private String groupId(String queue) {
    return Names.hash(scope.namespace, "queue", queue);
  }

  /** The id of the group that lists the queues' names. */
  private String directory() {
    return Names.hash(scope.namespace, "queues");
  }
}
