package dev.errand.core.internal.data;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.errand.ErrandException;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * Writes and reads the engine's own records as JSON. Their field names are a stored format, so the
 * application's mapper is never used for them.
 */
public final class RecordCodec {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .registerModule(new JavaTimeModule())
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL);

  private RecordCodec() {}

  public static byte[] write(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes the fields of both records as one object. */
  public static byte[] writeMerged(Object first, Object second) {
    ObjectNode merged = MAPPER.valueToTree(first);
    return write(merged.setAll(MAPPER.<ObjectNode>valueToTree(second)));
  }

  public static <T> T read(byte[] json, Class<T> type) {
    try {
      T value = MAPPER.readValue(json, type);
      if (value == null) {
        throw new IOException("It is JSON's null.");
      }
      return value;
    } catch (IOException e) {
      throw new ErrandException("A stored " + type.getSimpleName() + " cannot be read.", e);
    }
  }
}
