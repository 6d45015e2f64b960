package dev.errand.chaos.node;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.core.Errands;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/**
 * What all processes of a trial have in common.
 *
 * @param url the backend
 * @param store the store behind it, or empty
 * @param stateful whether it has every feature
 * @param seed decides the jobs
 * @param retentionSeconds how long ended runs stay: results, dead letters and history
 * @param awaitsAll whether producers wait for each outcome, as no audit will find it later
 */
public record Settings(
    String url,
    String store,
    boolean stateful,
    long seed,
    long retentionSeconds,
    boolean awaitsAll) {
  /** The namespace of every trial. */
  public static final String NAMESPACE = "chaos";

  private static final String FILE = "settings.json";

  static Settings read(Path directory) throws IOException {
    return new ObjectMapper().readValue(directory.resolve(FILE).toFile(), Settings.class);
  }

  /** Leaves them where the processes will look. */
  public void write(Path directory) throws IOException {
    new ObjectMapper().writeValue(directory.resolve(FILE).toFile(), this);
  }

  Errands.Builder connection() {
    Errands.Builder builder = Errands.builder().url(url).namespace(NAMESPACE);
    if (!store.isEmpty()) {
      builder.store(store);
    }
    if (stateful) {
      Duration retention = Duration.ofSeconds(retentionSeconds);
      builder.retention(retention).deadLetterRetention(retention).historyRetention(retention);
    }
    return builder;
  }
}
