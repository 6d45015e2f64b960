package dev.errand.rules;

import dev.errand.spi.QueueStore;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The stored state of a queue. Its runs are in indexes. */
public final class QueueRecord {
  private static final String LANE = "lane:";

  final Map<QueueStore.Setting, Long> settings = new EnumMap<>(QueueStore.Setting.class);

  /**
   * The lanes that have runs, each with the time since which no worker has known its task, or 0. A
   * {@link Storage#isShared shared} storage also keeps the empty lanes.
   */
  final Map<String, Long> lanes = new TreeMap<>();

  QueueRecord() {}

  /** The inverse of {@link #toFields}. Unknown names are ignored. */
  public static QueueRecord fromFields(Map<String, Long> fields) {
    QueueRecord queue = new QueueRecord();
    for (QueueStore.Setting setting : QueueStore.Setting.values()) {
      Long value = fields.get(setting.name());
      if (value != null) {
        queue.settings.put(setting, value);
      }
    }
    fields.forEach(
        (name, value) -> {
          if (name.startsWith(LANE)) {
            queue.lanes.put(name.substring(LANE.length()), value);
          }
        });
    return queue;
  }

  /**
   * The settings and lanes as named numbers, so that concurrent operations can change different
   * ones.
   */
  public Map<String, Long> toFields() {
    Map<String, Long> fields = new HashMap<>();
    settings.forEach((setting, value) -> fields.put(setting.name(), value));
    lanes.forEach((lane, since) -> fields.put(LANE + lane, since));
    return fields;
  }

  long setting(QueueStore.Setting setting) {
    return settings.getOrDefault(setting, 0L);
  }
}
