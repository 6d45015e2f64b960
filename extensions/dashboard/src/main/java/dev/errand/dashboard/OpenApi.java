package dev.errand.dashboard;

import com.fasterxml.classmate.ResolvedType;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.victools.jsonschema.generator.FieldScope;
import com.github.victools.jsonschema.generator.Option;
import com.github.victools.jsonschema.generator.OptionPreset;
import com.github.victools.jsonschema.generator.SchemaBuilder;
import com.github.victools.jsonschema.generator.SchemaGenerator;
import com.github.victools.jsonschema.generator.SchemaGeneratorConfigBuilder;
import com.github.victools.jsonschema.generator.SchemaVersion;
import com.github.victools.jsonschema.module.jackson.JsonUnwrappedDefinitionProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the OpenAPI document from the routes themselves, so that the two cannot drift apart. */
final class OpenApi {
  private static final Pattern PARAMETER = Pattern.compile("\\{(\\w+)}");

  private final List<Route> routes;
  private final SchemaBuilder schemas = generator().buildMultipleSchemaDefinitions();
  private final ObjectNode document = JsonBodies.MAPPER.createObjectNode();

  OpenApi(List<Route> routes) {
    this.routes = routes;
  }

  ObjectNode document() {
    document.put("openapi", "3.1.0");
    document.putObject("info").put("title", "Errand").put("version", "1");
    document.putArray("servers").addObject().put("url", "..");
    ArrayNode security = document.putArray("security");
    security.addObject().putArray("token");
    security.addObject();
    routes.forEach(this::describe);
    describeOthers();
    ObjectNode components = document.putObject("components");
    components
        .withObjectProperty("securitySchemes")
        .putObject("token")
        .put("type", "http")
        .put("scheme", "bearer");
    components.set("schemas", schemas.collectDefinitions("components/schemas"));
    return document;
  }

  private void describe(Route route) {
    ObjectNode operation = operation(route.method, "/api" + route.path, route.summary);
    PARAMETER
        .matcher(route.path)
        .results()
        .forEach(name -> parameter(operation, name.group(1), "path").put("required", true));
    route.parameters.forEach(
        (name, meaning) -> parameter(operation, name, "query").put("description", meaning));
    if (route.body != null) {
      content(operation.putObject("requestBody").put("required", true), Api.JSON, route.body);
    }
    reply(operation, "200", "Success.", Api.JSON, route.reply);
  }

  private void describeOthers() {
    reply(
        operation("GET", "/api/events", "Streams the overview, as server-sent events."),
        "200",
        "An event named overview, as from /api/overview, or problem, every 2 seconds.",
        "text/event-stream",
        String.class);
    reply(
        operation("GET", "/api/openapi.json", "Gives this document."),
        "200",
        "Success.",
        Api.JSON,
        Object.class);
    reply(
        operation("GET", "/metrics", "Gives the metrics for Prometheus."),
        "200",
        "Success.",
        "text/plain",
        String.class);
    for (String check : List.of("live", "ready", "started")) {
      ObjectNode operation =
          operation("GET", "/health/" + check, "Says whether this process is " + check + ".");
      operation.putArray("security");
      reply(operation, "200", "It is.", Api.JSON, HealthChecks.Verdict.class);
      reply(operation, "503", "It is not.", Api.JSON, HealthChecks.Verdict.class);
    }
  }

  private ObjectNode operation(String method, String path, String summary) {
    String verb = method.toLowerCase(Locale.ROOT);
    ObjectNode operation =
        document.withObjectProperty("paths").withObjectProperty(path).putObject(verb);
    operation.put(
        "operationId",
        verb + path.replaceFirst("^/api", "").replaceAll("\\W+", "_").replaceFirst("_$", ""));
    operation.put("summary", summary);
    reply(operation, "default", "A problem.", Problems.MEDIA_TYPE, Problems.Problem.class);
    return operation;
  }

  private static ObjectNode parameter(ObjectNode operation, String name, String place) {
    ObjectNode parameter = operation.withArrayProperty("parameters").addObject();
    parameter.put("name", name).put("in", place).putObject("schema").put("type", "string");
    return parameter;
  }

  private void reply(
      ObjectNode operation, String status, String meaning, String mediaType, Class<?> type) {
    ObjectNode reply = operation.withObjectProperty("responses").putObject(status);
    content(reply.put("description", meaning), mediaType, type);
  }

  private void content(ObjectNode holder, String mediaType, Class<?> type) {
    holder
        .putObject("content")
        .putObject(mediaType)
        .set("schema", schemas.createSchemaReference(type));
  }

  private static SchemaGenerator generator() {
    SchemaGeneratorConfigBuilder config =
        new SchemaGeneratorConfigBuilder(SchemaVersion.DRAFT_2020_12, OptionPreset.PLAIN_JSON)
            .with(Option.DEFINITIONS_FOR_ALL_OBJECTS, Option.MAP_VALUES_AS_ADDITIONAL_PROPERTIES)
            .with(Option.PLAIN_DEFINITION_KEYS)
            .without(Option.FLATTENED_OPTIONALS);
    config
        .forFields()
        .withTargetTypeOverridesResolver(OpenApi::withoutOptional)
        .withRequiredCheck(OpenApi::isRequired)
        .withDescriptionResolver(
            field ->
                Optional.ofNullable(field.getAnnotation(JsonPropertyDescription.class))
                    .filter(any -> !field.isFakeContainerItemScope())
                    .map(JsonPropertyDescription::value)
                    .orElse(null));
    config.forTypesInGeneral().withDefinitionNamingStrategy((key, context) -> name(key.getType()));
    config.forTypesInGeneral().withCustomDefinitionProvider(new JsonUnwrappedDefinitionProvider());
    return new SchemaGenerator(config.build());
  }

  /** An enum such as Kind means little without the type that it is in. */
  private static String name(ResolvedType type) {
    Class<?> raw = type.getErasedType();
    Class<?> outer = raw.isEnum() ? raw.getEnclosingClass() : null;
    return (outer == null ? "" : outer.getSimpleName())
        + type.getTypeParameters().stream().map(OpenApi::name).collect(Collectors.joining())
        + raw.getSimpleName();
  }

  /** The generator's own flattening would allow null, which no reply has. */
  private static @Nullable List<ResolvedType> withoutOptional(FieldScope field) {
    return field.getType().getErasedType() == Optional.class
        ? List.of(field.getTypeParameterFor(Optional.class, 0))
        : null;
  }

  private static boolean isRequired(FieldScope field) {
    return field.getAnnotation(JsonUnwrapped.class) == null
        && Arrays.stream(JsonBodies.components(field.getDeclaringType().getErasedType()))
            .anyMatch(
                each -> each.getName().equals(field.getName()) && JsonBodies.isRequired(each));
  }
}
