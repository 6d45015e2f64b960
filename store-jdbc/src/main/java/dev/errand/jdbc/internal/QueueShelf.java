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
 * Queues. Every operation reads them and few change them, so they have no lock: each setting and
 * each lane is a record of its own, and an operation writes only those that it has changed.
 */
final class QueueShelf implements Storage.Table<QueueRecord> {
  /** The fact that every stored queue has. */
  private static final String EXISTS = "";

  private final Scope scope;
  private final Set<String> expected = new HashSet<>();
  private final Map<String, Map<String, Long>> stored = new HashMap<>();
  private final Map<String, QueueRecord> queues = new HashMap<>();
  private final Set<String> changed = new HashSet<>();

  QueueShelf(Scope scope) {
    this.scope = scope;
  }

  @Override
  public @Nullable QueueRecord get(String name) {
    if (!stored.containsKey(name)) {
      expected.add(name);
      Map<String, Map<String, byte[]>> found =
          scope.list(expected.stream().map(this::home).toList());
      expected.forEach(each -> absorb(each, found.getOrDefault(home(each), Map.of())));
      expected.clear();
    }
    return queues.get(name);
  }

  @Override
  public void put(String name, QueueRecord queue) {
    scope.write();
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
        scope.list(List.of(directory())).getOrDefault(directory(), Map.of()).keySet());
  }

  @Override
  public void preload(String name) {
    if (!stored.containsKey(name)) {
      expected.add(name);
    }
  }

  void flush() {
    for (String name : changed) {
      Map<String, Long> before = requireNonNull(stored.get(name));
      Map<String, Long> facts = new HashMap<>(requireNonNull(queues.get(name)).toFields());
      facts.put(EXISTS, 1L);
      facts.forEach(
          (fact, value) -> {
            if (!value.equals(before.get(fact))) {
              scope.putListed(home(name), fact, new RecordWriter().number(value).toBytes());
            }
          });
      if (before.isEmpty()) {
        scope.putListed(directory(), name, new byte[] {1});
      }
    }
  }

  private void absorb(String name, Map<String, byte[]> records) {
    Map<String, Long> facts = new HashMap<>();
    records.forEach((fact, content) -> facts.put(fact, new RecordReader(content).number()));
    stored.put(name, facts);
    if (!facts.isEmpty()) {
      queues.put(name, QueueRecord.fromFields(facts));
    }
  }

  private String home(String queue) {
    return Names.hash(scope.namespace, "queue", queue);
  }

  private String directory() {
    return Names.hash(scope.namespace, "queues");
  }
}
