package dev.errand.core.internal.strike;

import static java.util.Objects.requireNonNull;

import dev.errand.ErrandException;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A strike as it is stored. The document is named by the hash of these bytes, so equal strikes must
 * always give the same bytes.
 */
public record StoredStrike(@Nullable String task, @Nullable String condition) {
  public static final String COLLECTION = "strikes";
  private static final Logger LOG = LoggerFactory.getLogger(StoredStrike.class);

  /**
   * Reads all strikes. An unreadable one is logged and left out, so that it cannot stop all other
   * work.
   */
  public static List<Strike> readAll(DocumentStore documents) {
    List<Strike> strikes = new ArrayList<>();
    for (DocumentStore.Document document : documents.list(COLLECTION)) {
      try {
        strikes.add(RecordCodec.read(document.content(), StoredStrike.class).toStrike());
      } catch (ErrandException | IllegalArgumentException e) {
        LOG.warn(
            "The stored strike {} cannot be read, and is not obeyed.", Text.quote(document.name()));
      }
    }
    strikes.sort(
        Comparator.comparing((Strike strike) -> strike.task().orElse(""))
            .thenComparing(Strike::toString));
    return List.copyOf(strikes);
  }

  public static byte[] write(Strike strike) {
    requireNonNull(strike, "strike");
    String condition = strike.condition().map(FieldCondition::toString).orElse(null);
    return RecordCodec.write(new StoredStrike(strike.task().orElse(null), condition));
  }

  Strike toStrike() {
    if (task == null) {
      return Strike.ofAnyTask(FieldCondition.parse(condition == null ? "" : condition));
    }
    return condition == null ? Strike.of(task) : Strike.of(task, FieldCondition.parse(condition));
  }
}
