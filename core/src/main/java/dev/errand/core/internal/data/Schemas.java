package dev.errand.core.internal.data;

import static java.util.Comparator.comparing;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.github.victools.jsonschema.generator.FieldScope;
import com.github.victools.jsonschema.generator.Option;
import com.github.victools.jsonschema.generator.OptionPreset;
import com.github.victools.jsonschema.generator.SchemaGenerator;
import com.github.victools.jsonschema.generator.SchemaGeneratorConfigBuilder;
import com.github.victools.jsonschema.generator.SchemaVersion;
import com.github.victools.jsonschema.module.jackson.JacksonModule;
import com.github.victools.jsonschema.module.jackson.JacksonOption;
import dev.errand.Task;
import dev.errand.admin.TaskInfo;
import dev.errand.internal.Text;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Describes a task for the catalogue. */
public final class Schemas {
  private static final Logger LOG = LoggerFactory.getLogger(Schemas.class);

  private Schemas() {}

  public static TaskInfo describe(Task<?, ?> task, ObjectMapper mapper) {
    return new TaskInfo(
        task.name(), task.aliases(), task.queue(), task.priority(), schema(task, mapper));
  }

  private static String schema(Task<?, ?> task, ObjectMapper mapper) {
    if (Json.isVoid(task.payloadType().type())) {
      return "{\"type\":\"null\"}";
    }
    try {
      SchemaGeneratorConfigBuilder config =
          new SchemaGeneratorConfigBuilder(
                  mapper, SchemaVersion.DRAFT_2020_12, OptionPreset.PLAIN_JSON)
              .with(new JacksonModule(JacksonOption.RESPECT_JSONPROPERTY_REQUIRED))
              .with(Option.MAP_VALUES_AS_ADDITIONAL_PROPERTIES);
      config.forFields().withPropertyNameOverrideResolver(field -> jsonName(field, mapper));
      return new SchemaGenerator(config.build())
          .generateSchema(task.payloadType().type())
          .toString();
    } catch (RuntimeException | StackOverflowError e) {
      LOG.warn(
          "The catalogue has no schema for the task {}: {}", Text.quote(task.name()), e.toString());
      return "{}";
    }
  }

  /** The name that the application's mapper gives the field, or else its getter. */
  private static @Nullable String jsonName(FieldScope field, ObjectMapper mapper) {
    JavaType owner = mapper.constructType(field.getDeclaringType().getErasedType());
    String name = field.getDeclaredName();
    return mapper.getSerializationConfig().introspect(owner).findProperties().stream()
        .filter(property -> Members.stem(property.getInternalName()).equals(Members.stem(name)))
        .max(comparing(property -> property.getInternalName().equals(name)))
        .map(BeanPropertyDefinition::getName)
        .orElse(null);
  }
}
