package dev.errand.rules;

import dev.errand.spi.QueueStore;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** All that is stored of a queue, but for its runs. */
public final class QueueRecord {
  private static final String LANE = "lane:";

  final Map<QueueStore.Setting, Long> settings = new EnumMap<>(QueueStore.Setting.class);

  /**
   * The lanes that have runs, each with the time since which it has had no taker, or 0. A {@link
   * Storage#isShared shared} storage also keeps those that are empty.
   */
  final Map<String, Long> lanes = new TreeMap<>();

  QueueRecord() {}

  /** The opposite of {@link #toFields}. Names that it does not know are left out. */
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
   * Its settings and lanes as named numbers, which operations can change without regard to the
   * rest.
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
