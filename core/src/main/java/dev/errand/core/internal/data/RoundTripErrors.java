package dev.errand.core.internal.data;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import com.fasterxml.jackson.databind.exc.InvalidTypeIdException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import dev.errand.core.internal.data.ValueWalker.Place;
import dev.errand.internal.Text;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Builds the exception for a value that fails a round trip. Each message names the type, the field
 * and the remedy.
 */
final class RoundTripErrors {
  private static final String KOTLIN_REMEDY =
      "A Kotlin class needs com.fasterxml.jackson.module:jackson-module-kotlin. Put it on the class"
          + " path, and if you gave Errand a mapper of your own, register it there.";
  private static final String KEY_REMEDY =
      "Use a String as the key, or give the class a @JsonKey method and a @JsonCreator that takes"
          + " that String.";

  private final Layouts layouts;

  RoundTripErrors(Layouts layouts) {
    this.layouts = layouts;
  }

  IllegalArgumentException subclassFieldsLost(
      Site site, Class<?> sent, Class<?> readBack, List<Field> lost) {
    String orAnnotate =
        Members.isJdk(readBack)
            ? ""
            : ", or annotate %s with %s".formatted(shortName(readBack), typeAnnotations(sent));
    return site.refuse(
        "a %s would arrive as a %s, without %s. Declare it as %s%s."
            .formatted(
                sent.getName(), readBack.getName(), names(lost), shortName(sent), orAnnotate),
        null);
  }

  IllegalArgumentException writtenAsDeclared(Site site, Class<?> declared, Field lost) {
    Class<?> sent = lost.getDeclaringClass();
    return site.refuse(
        "a %s is written as a %s, without %s. Declare it as %s, or put it in a field of a record."
            .formatted(sent.getName(), declared.getName(), names(List.of(lost)), shortName(sent)),
        null);
  }

  IllegalArgumentException fieldIsNotRead(Site site, Field lost) {
    Class<?> owner = lost.getDeclaringClass();
    String remedy =
        "Annotate the field with @JsonProperty, or with @JsonIgnore if it need not arrive.";
    if (!layouts.of(owner).bean()) {
      remedy = "Only a collection's elements are written, so put both in a record.";
    } else if (lacksKotlinModule(owner)) {
      remedy = KOTLIN_REMEDY;
    }
    return site.refuse(
        "nothing sets %s of %s from the JSON. %s"
            .formatted(names(List.of(lost)), owner.getName(), remedy),
        null);
  }

  IllegalArgumentException dataIsHidden(Site site, Class<?> type) {
    return site.refuse(
        "Jackson does not see the data of a %s. Send it as another type, or add a module for it with customizeMapper."
            .formatted(type.getName()),
        null);
  }

  IllegalArgumentException keyIsChanged(Site site, Class<?> key) {
    return site.refuse(
        "a key of the type %s is read back as another. %s".formatted(key.getName(), KEY_REMEDY),
        null);
  }

  /** Jackson finds nothing to write of an interface or a class that has no getters. */
  Optional<IllegalArgumentException> unwritable(String what, JavaType root, Throwable error) {
    if (!(error instanceof InvalidDefinitionException invalid) || invalid.getType() == null) {
      return Optional.empty();
    }
    Site site = new Site(what, root, path(invalid));
    Class<?> type = invalid.getType().getRawClass();
    if (isAbstract(type)) {
      return Optional.of(site.refuse(uncreatable(type), error));
    }
    List<Field> hidden = Members.dataFields(type);
    // Jackson's own advice is to write {}, which would lose these fields.
    if (hidden.isEmpty() || !invalid.getOriginalMessage().contains("FAIL_ON_EMPTY_BEANS")) {
      return Optional.empty();
    }
    return Optional.of(
        site.refuse(
            "Jackson cannot see %s of %s. Add getters, or a serializer with customizeMapper."
                .formatted(names(hidden), type.getName()),
            error));
  }

  IllegalArgumentException unreadable(
      String what, JavaType root, Set<Place> sent, Exception error) {
    String cause =
        Text.escape(
            error instanceof JsonProcessingException json
                ? String.valueOf(json.getOriginalMessage())
                : error.toString());
    Site site = new Site(what, root, error instanceof JsonMappingException at ? path(at) : "");
    Class<?> type = offendingType(error);
    if (type != null && cause.contains("Key deserializer")) {
      // Jackson finds this before it reads a byte, and so has no path.
      String path =
          sent.stream()
              .filter(place -> place.declared().isMapLikeType())
              .filter(place -> place.declared().getKeyType().hasRawClass(type))
              .map(Place::path)
              .findFirst()
              .orElse(site.path());
      return new Site(what, root, path)
          .refuse(
              "a %s cannot be read as a map's key. %s".formatted(type.getName(), KEY_REMEDY),
              error);
    }
    if (error instanceof InvalidTypeIdException id && id.getTypeId() != null) {
      return site.refuse(
          "%s has no subtype named %s. List the class in its @JsonSubTypes."
              .formatted(id.getBaseType().getRawClass().getName(), Text.quote(id.getTypeId())),
          error);
    }
    if (type != null
        && (isAbstract(type) || layouts.of(type).bean())
        && !layouts.of(type).creatable()) {
      return site.refuse(uncreatable(type), error);
    }
    return site.refuse(
        "the mapper cannot read the JSON that it wrote. Change the class, or add a module that"
            + " reads it with customizeMapper. Jackson says: "
            + cause,
        error);
  }

  private String uncreatable(Class<?> type) {
    String name = type.getName();
    if (isAbstract(type)) {
      return Members.isJdk(type)
          ? "%s cannot be instantiated. Declare a concrete type.".formatted(name)
          : "nothing says which subtype of %s to read. Annotate %s with %s, or declare a concrete type. For a library's type, add its Jackson module with customizeMapper."
              .formatted(name, shortName(type), typeAnnotations(permitted(type)));
    }
    String problem = "no constructor of %s can be called with its JSON. ".formatted(name);
    if (lacksKotlinModule(type)) {
      return problem + KOTLIN_REMEDY;
    }
    if (type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers())) {
      return problem + "Make it a static class, or a record.";
    }
    List<Field> unwritten = layouts.of(type).unwritten();
    return problem
        + (unwritten.isEmpty() ? "" : "Add a getter for " + names(unwritten) + ". ")
        + "Make it a record, annotate a constructor with @JsonCreator and @JsonProperty, or keep"
        + " one constructor and compile with -parameters.";
  }

  private boolean lacksKotlinModule(Class<?> type) {
    return KotlinClasses.isKotlin(type) && !KotlinClasses.hasModule(layouts.mapper);
  }

  private static @Nullable Class<?> offendingType(Exception error) {
    if (error instanceof InvalidDefinitionException invalid && invalid.getType() != null) {
      return invalid.getType().getRawClass();
    }
    return error instanceof MismatchedInputException mismatch ? mismatch.getTargetType() : null;
  }

  private static boolean isAbstract(Class<?> type) {
    return Modifier.isAbstract(type.getModifiers()) && !type.isArray() && !type.isPrimitive();
  }

  private static Class<?>[] permitted(Class<?> type) {
    return type.isSealed() ? type.getPermittedSubclasses() : new Class<?>[0];
  }

  private static String typeAnnotations(Class<?>... subtypes) {
    String listed =
        Arrays.stream(subtypes)
            .map(type -> "@JsonSubTypes.Type(" + shortName(type) + ".class)")
            .collect(joining(", "));
    return "@JsonTypeInfo(use = JsonTypeInfo.Id.NAME) and @JsonSubTypes"
        + (listed.isEmpty() ? "" : "({" + listed + "})");
  }

  private static String shortName(Class<?> type) {
    return type.isAnonymousClass() ? "a named class" : type.getSimpleName();
  }

  private static String names(List<Field> fields) {
    return (fields.size() == 1 ? "the field " : "the fields ")
        + fields.stream().map(field -> Text.quote(field.getName())).collect(joining(", "));
  }

  private static String path(JsonMappingException error) {
    String path =
        error.getPath().stream()
            .map(step -> step.getFieldName() == null ? "[]" : "." + step.getFieldName())
            .collect(joining());
    return path.startsWith(".") ? path.substring(1) : path;
  }

  /** A field of a payload or a result. The empty path is the whole value. */
  record Site(String what, JavaType root, String path) {
    private IllegalArgumentException refuse(String reason, @Nullable Throwable cause) {
      return new IllegalArgumentException(
          "The %s would not arrive whole. In %s, %s".formatted(what, this, reason), cause);
    }

    @Override
    public String toString() {
      return (path.isEmpty() ? "" : "the field " + Text.quote(path) + " of ")
          + "a %s of the type %s".formatted(what, root.toCanonical());
    }
  }
}
