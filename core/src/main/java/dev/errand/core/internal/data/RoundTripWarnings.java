package dev.errand.core.internal.data;

import dev.errand.internal.Text;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns once about each loss in a round trip that the application may have intended. */
final class RoundTripWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(RoundTripWarnings.class);

  private final Set<Object> warned = ConcurrentHashMap.newKeySet();

  void fieldIsNotWritten(Field field) {
    if (warned.add(field)) {
      LOG.warn(
          "The field {} of {} has no getter, so payloads and results arrive without it. Add a"
              + " getter or @JsonProperty to send it, or mark it transient or @JsonIgnore.",
          Text.quote(field.getName()),
          field.getDeclaringClass().getName());
    }
  }

  void classIsLost(String where, TypeUse typeUse, Class<?> sent) {
    if (warned.add(List.of(typeUse, sent))) {
      LOG.warn(
          "A {} is sent in {}, which is declared as {}, so it arrives as a bare map, list or"
              + " scalar. Declare its own type to keep the class.",
          sent.getName(),
          where,
          typeUse.type.getRawClass().getSimpleName());
    }
  }

  void zoneIsLost(Class<?> type) {
    if (warned.add(type)) {
      LOG.warn(
          "With this mapper, a {} in a payload or a result loses its zone. Add to Errand's mapper"
              + " with customizeMapper in place of replacing it, or enable WRITE_DATES_WITH_ZONE_ID"
              + " and disable WRITE_DATES_AS_TIMESTAMPS and ADJUST_DATES_TO_CONTEXT_TIME_ZONE.",
          type.getSimpleName());
    }
  }
}
