package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.Set;

/**
 * Recognizes plain types, whose values always survive a round trip through JSON: the JDK's scalars,
 * enums, and records and containers of these. Values of a plain type are never inspected.
 */
final class PlainTypes {
  private static final ZonedDateTime IN_TOKYO =
      ZonedDateTime.of(2030, 1, 1, 0, 0, 0, 0, ZoneId.of("Asia/Tokyo"));

  private final Layouts layouts;
  private final RoundTripWarnings warnings;

  PlainTypes(Layouts layouts, RoundTripWarnings warnings) {
    this.layouts = layouts;
    this.warnings = warnings;
  }

  /** Whether a value of this declared type is read as bare maps, lists and scalars. */
  static boolean isUntyped(JavaType type) {
    return type.hasRawClass(Object.class) || type.hasRawClass(Serializable.class);
  }

  boolean isPlain(TypeUse typeUse) {
    Boolean plain = typeUse.plain;
    if (plain == null) {
      plain = isPlain(typeUse, new HashSet<>());
      typeUse.plain = plain;
    }
    return plain;
  }

  private boolean isPlain(TypeUse typeUse, Set<JavaType> seen) {
    return !typeUse.custom
        && (typeUse.kind == TypeUse.Kind.KEY
            ? isPlainKey(typeUse.type)
            : isPlain(typeUse.type, seen));
  }

  private boolean isPlain(JavaType type, Set<JavaType> seen) {
    if (type.isPrimitive() || type.isTypeOrSubTypeOf(JsonNode.class) || !seen.add(type)) {
      return true;
    }
    Layout layout = layouts.of(type);
    if (!layout.creatable() || isUntyped(type)) {
      return false;
    }
    if (layout.bean()) {
      return type.isRecordType()
          && layout.unread().isEmpty()
          && layout.properties().stream().allMatch(p -> !p.read() || isPlain(p.typeUse(), seen));
    }
    boolean standard = type.isArrayType() || Members.isJdk(type.getRawClass());
    if (type.getContentType() != null) {
      return standard
          && (type.getKeyType() == null || isPlainKey(type.getKeyType()))
          && isPlain(type.getContentType(), seen);
    }
    checkZone(type, IN_TOKYO);
    checkZone(type, IN_TOKYO.toOffsetDateTime());
    return type.isEnumType() || (standard && !type.hasGenericTypes());
  }

  private boolean isPlainKey(JavaType type) {
    return (type.isEnumType() || Members.isJdk(type.getRawClass())) && layouts.readsKey(type);
  }

  /**
   * Warns if the mapper drops a time's zone. That is not an error: the instant survives, and many
   * applications need no more.
   */
  private void checkZone(JavaType type, Object sample) {
    if (!type.hasRawClass(sample.getClass())) {
      return;
    }
    try {
      if (!sample.equals(
          layouts.mapper.readValue(layouts.mapper.writeValueAsBytes(sample), type))) {
        warnings.zoneIsLost(sample.getClass());
      }
    } catch (IOException unsupported) {
      // A real value is refused when it is written.
    }
  }
}
