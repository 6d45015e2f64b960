package dev.errand.webhooks;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.io.IOException;

/**
 * This module's own JSON. Every process must read it in the same way, whatever the application's
 * mapper.
 */
final class Json {
  static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .addModules(new JavaTimeModule(), new Jdk8Module())
          .disable(
              SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
              SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private Json() {}

  static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException | StackOverflowError e) {
      throw new IllegalArgumentException("The payload cannot be written as JSON: " + cause(e), e);
    }
  }

  /** Refuses text that is not exactly one JSON value. */
  static String check(String text) {
    try (JsonParser parser = MAPPER.createParser(Checks.wellFormed("payload", text))) {
      if (parser.nextToken() == null || parser.skipChildren().nextToken() != null) {
        throw new IllegalArgumentException("The payload must be exactly one JSON value.");
      }
      return text.strip();
    } catch (IOException e) {
      throw new IllegalArgumentException("The payload is not valid JSON: " + cause(e), e);
    }
  }

  private static String cause(Throwable error) {
    return Text.escape(
        String.valueOf(
            error instanceof JsonProcessingException json ? json.getOriginalMessage() : error));
  }
}
