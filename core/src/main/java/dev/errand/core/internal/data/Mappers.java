package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Builds the mapper for payloads and results. */
final class Mappers {
  private Mappers() {}

  /** A copy of the application's mapper, or else Errand's, with the application's changes. */
  static ObjectMapper create(
      @Nullable ObjectMapper applicationMapper, List<Consumer<? super ObjectMapper>> customizers) {
    ObjectMapper mapper = applicationMapper == null ? defaultMapper() : applicationMapper.copy();
    customizers.forEach(customizer -> customizer.accept(mapper));
    mapper.disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    // Json's readers check this. Here it would fail a deserializer that reads a part by the mapper.
    mapper.disable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    mapper.deactivateDefaultTyping();

    // Both additions apply only to classes that fail a round trip without them. Other classes
    // keep the JSON that older runs and workers use.
    Layouts baseLayouts = new Layouts(mapper.copy());
    if (applicationMapper == null) {
      KotlinClasses.support(mapper, baseLayouts);
    }
    return mapper.registerModule(new SoleConstructors(baseLayouts).module());
  }

  private static ObjectMapper defaultMapper() {
    return new ObjectMapper()
        .registerModules(new JavaTimeModule(), new Jdk8Module())
        .disable(
            SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
            SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(
            DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE,
            DeserializationFeature.ACCEPT_FLOAT_AS_INT)
        .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
        .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);
  }
}
