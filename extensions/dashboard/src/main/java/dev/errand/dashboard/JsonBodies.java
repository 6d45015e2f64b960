package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.errand.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads and writes the JSON of the API. What is absent is left out, and is never null. */
final class JsonBodies {
  static final ObjectMapper MAPPER =
      new ObjectMapper()
          .registerModules(new JavaTimeModule(), new Jdk8Module())
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
          .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .setDefaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
          .setDefaultPropertyInclusion(JsonInclude.Include.NON_ABSENT);

  private static final Set<Class<?>> OPTIONALS =
      Set.of(Optional.class, OptionalInt.class, OptionalLong.class, OptionalDouble.class);

  private JsonBodies() {}

  static byte[] write(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static <T> T read(byte[] body, Class<T> type) throws IOException {
    try {
      JsonNode tree = MAPPER.readTree(body);
      if (!tree.isObject()) {
        throw new ProblemException(400, "The body must be a JSON object.");
      }
      for (RecordComponent field : components(type)) {
        if (isRequired(field) && !tree.hasNonNull(field.getName())) {
          throw new ProblemException(400, "The body needs the field \"" + field.getName() + "\".");
        }
      }
      return MAPPER.readValue(body, type);
    } catch (UnrecognizedPropertyException e) {
      throw new ProblemException(
          400,
          "The field %s is unknown. The known ones are %s."
              .formatted(Text.quote(e.getPropertyName()), e.getKnownPropertyIds()));
    } catch (JsonMappingException e) {
      String field =
          e.getPath().stream()
              .map(step -> step.getFieldName() == null ? "" + step.getIndex() : step.getFieldName())
              .collect(Collectors.joining("."));
      throw new ProblemException(
          400,
          field.isEmpty()
              ? "The body must be one JSON object."
              : "The field %s has a wrong value. See /api/openapi.json."
                  .formatted(Text.quote(field)));
    } catch (JsonProcessingException e) {
      throw new ProblemException(400, "The body is not JSON: " + e.getOriginalMessage());
    }
  }

  static boolean isRequired(RecordComponent field) {
    return !OPTIONALS.contains(field.getType())
        && !field.getAnnotatedType().isAnnotationPresent(Nullable.class);
  }

  static RecordComponent[] components(Class<?> type) {
    return type.isRecord() ? type.getRecordComponents() : new RecordComponent[0];
  }
}
