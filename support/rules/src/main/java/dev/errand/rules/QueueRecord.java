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
   * Ledger#isShared shared} ledger also keeps those that are empty.
   */
  final Map<String, Long> lanes = new TreeMap<>();

  QueueRecord() {}

  /** The opposite of {@link #facts}. Names that it does not know are left out. */
  public static QueueRecord of(Map<String, Long> facts) {
    QueueRecord queue = new QueueRecord();
    for (QueueStore.Setting setting : QueueStore.Setting.values()) {
      Long value = facts.get(setting.name());
      if (value != null) {
        queue.settings.put(setting, value);
      }
    }
    facts.forEach(
        (name, value) -> {
          if (name.startsWith(LANE)) {
            queue.lanes.put(name.substring(LANE.length()), value);
          }
        });
    return queue;
  }

  /** Its settings and lanes as named numbers, which steps can change without regard to the rest. */
  public Map<String, Long> facts() {
    Map<String, Long> facts = new HashMap<>();
    settings.forEach((setting, value) -> facts.put(setting.name(), value));
    lanes.forEach((lane, since) -> facts.put(LANE + lane, since));
    return facts;
  }

  long setting(QueueStore.Setting setting) {
    return settings.getOrDefault(setting, 0L);
  }
}
