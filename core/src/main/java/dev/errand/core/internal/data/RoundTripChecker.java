package dev.errand.core.internal.data;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.core.internal.data.ValueWalker.Group;
import dev.errand.core.internal.data.ValueWalker.Place;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a value that would lose data when it is written as JSON and read back.
 *
 * <p>Annotations, creators and modules give Jackson too many ways to read a type for anyone to
 * predict the outcome, so the value is read back as a worker would read it, and the copy is
 * compared with it. That happens when a class first appears in a {@link TypeUse}. Later values are
 * only walked, to look for further classes, and those of a {@linkplain PlainTypes plain type} are
 * not even walked. A class is read back on every call only if the outcome depends on the value: it
 * has a field that the JSON does not set, which may be a constant, derived from others, or lost.
 */
final class RoundTripChecker {
  private final Layouts layouts;
  private final PlainTypes plainTypes;
  private final RoundTripWarnings warnings = new RoundTripWarnings();
  private final RoundTripErrors refusals;

  RoundTripChecker(ObjectMapper mapper) {
    layouts = new Layouts(mapper);
    plainTypes = new PlainTypes(layouts, warnings);
    refusals = new RoundTripErrors(layouts);
  }

  /**
   * Checks a value that was written as these bytes.
   *
   * @param what names the value in a message
   * @throws IllegalArgumentException if it would lose data
   */
  void check(String what, TypeUse root, Object value, byte[] json, Json.Reader<?> reader) {
    if (plainTypes.isPlain(root) || ValueWalker.isVerified(layouts, plainTypes, root, value)) {
      return;
    }
    Map<Place, Map<Class<?>, Group>> sent = ValueWalker.of(layouts, plainTypes, root, value);
    Object copy;
    try {
      copy = reader.read(json);
    } catch (IOException | RuntimeException e) {
      throw refusals.unreadable(what, root.type, sent.keySet(), e);
    }
    Map<Place, Map<Class<?>, Group>> received = ValueWalker.of(layouts, plainTypes, root, copy);
    sent.forEach(
        (place, classes) -> {
          Map<Class<?>, Group> copies = received.get(place);
          if (copies != null) {
            RoundTripErrors.Site site = new RoundTripErrors.Site(what, root.type, place.path());
            classes.forEach((actual, group) -> compare(site, actual, group, copies));
          }
        });
  }

  /** Explains why a value could not be written, if its type is the cause. */
  Optional<IllegalArgumentException> explain(String what, TypeUse root, Throwable error) {
    return refusals.unwritable(what, root.type, error);
  }

  private void compare(
      RoundTripErrors.Site site, Class<?> actual, Group sent, Map<Class<?>, Group> all) {
    List<Object> copies = all.values().stream().flatMap(each -> each.values().stream()).toList();
    for (TypeUse typeUse : sent.typeUses()) {
      if (typeUse.verified.contains(actual)) {
        continue;
      }
      boolean holdsForClass = true;
      if (typeUse.kind == TypeUse.Kind.KEY) {
        if (!typeUse.custom && !allSurvive(sent.values(), copies, key -> Map.of(key, 0))) {
          throw refusals.keyIsChanged(site, actual);
        }
      } else if (PlainTypes.isUntyped(typeUse.type) && !all.containsKey(actual)) {
        noteUntyped(site, typeUse, actual);
      } else if (!typeUse.custom) {
        Layout layout = typeUse.layout(actual, layouts);
        Layout readBack = typeUse.layout(readBackClass(layout.type(), all.keySet()), layouts);
        holdsForClass = compareFields(site, typeUse, layout, readBack, sent.values(), copies);
      }
      if (holdsForClass) {
        typeUse.verified.add(actual);
      }
    }
  }

  /** Returns whether the outcome holds for every value of the class. */
  private boolean compareFields(
      RoundTripErrors.Site site,
      TypeUse typeUse,
      Layout layout,
      Layout readBack,
      List<Object> sent,
      List<Object> copies) {
    List<Field> added = fieldsBeyond(layout, readBack);
    if (!added.isEmpty()) {
      throw refusals.subclassFieldsLost(site, layout.type(), readBack.type(), added);
    }
    if (isOpaque(layout)) {
      if (!new HashSet<>(copies).containsAll(sent)) {
        throw refusals.dataIsHidden(site, layout.type());
      }
      return false;
    }
    List<Field> beyondDeclared =
        isWrittenAsDeclared(typeUse) ? fieldsBeyond(layout, layouts.of(typeUse.type)) : List.of();
    for (Field field : beyondDeclared) {
      if (!allSurvive(field, sent, copies)) {
        throw refusals.writtenAsDeclared(site, typeUse.type.getRawClass(), field);
      }
    }
    for (Field field : readBack.unread()) {
      if (!allSurvive(field, sent, copies)) {
        throw refusals.fieldIsNotRead(site, field);
      }
    }
    layout.unwritten().forEach(warnings::fieldIsNotWritten);
    return beyondDeclared.isEmpty() && readBack.unread().isEmpty();
  }

  private void noteUntyped(RoundTripErrors.Site site, TypeUse typeUse, Class<?> actual) {
    Layout layout = typeUse.layout(actual, layouts);
    if (!actual.isArray()
        && List.of(Number.class, CharSequence.class, Collection.class, Map.class, JsonNode.class)
            .stream()
            .noneMatch(bare -> bare.isAssignableFrom(actual))) {
      typeUse.untyped.add(actual);
      warnings.classIsLost(site.toString(), typeUse, actual);
      layout.unwritten().forEach(warnings::fieldIsNotWritten);
    }
  }

  /** A value class of the JDK that Jackson does not know, such as {@code BitSet}. */
  private static boolean isOpaque(Layout layout) {
    return layout.bean()
        && Members.isJdk(layout.type())
        && layout.properties().stream().noneMatch(Layout.Property::read)
        && Arrays.stream(layout.type().getDeclaredMethods())
            .anyMatch(method -> method.getName().equals("equals"));
  }

  /** A type id makes Jackson write the actual class, but 2.18 does not inside an Optional. */
  private boolean isWrittenAsDeclared(TypeUse typeUse) {
    return typeUse.type.useStaticType()
        && (typeUse.kind == TypeUse.Kind.REFERENT || !layouts.hasTypeId(typeUse.type));
  }

  /**
   * Returns the class that an object was read back as: its own, its nearest superclass among the
   * copies, or another.
   */
  private static Class<?> readBackClass(Class<?> sent, Set<Class<?>> received) {
    for (Class<?> type = sent; type != null; type = type.getSuperclass()) {
      if (received.contains(type)) {
        return type;
      }
    }
    return received.iterator().next();
  }

  /** Returns the fields of one class that the other class has no property for. */
  private static List<Field> fieldsBeyond(Layout layout, Layout other) {
    return layout.written().entrySet().stream()
        .filter(each -> other.bean() && !other.hasProperty(each.getValue()))
        .map(Map.Entry::getKey)
        .filter(field -> !field.getDeclaringClass().isAssignableFrom(other.type()))
        .toList();
  }

  private boolean allSurvive(Field field, List<Object> sent, List<Object> copies) {
    Class<?> owner = field.getDeclaringClass();
    return !field.trySetAccessible()
        || allSurvive(
            sent.stream().filter(owner::isInstance).toList(),
            copies.stream().filter(owner::isInstance).toList(),
            object -> get(field, object));
  }

  /** Compares as sets, since the objects of a set or a map do not keep their order. */
  private boolean allSurvive(
      List<Object> sent, List<Object> copies, Function<Object, @Nullable Object> part) {
    Set<Object> received = copies.stream().map(part).map(this::content).collect(toSet());
    return sent.stream().map(part).map(this::content).allMatch(received::contains);
  }

  /**
   * Converts the value to a form that can be compared with {@code equals}, whether or not its class
   * defines that.
   */
  private Object content(@Nullable Object value) {
    try {
      return value == null ? "null" : unordered(layouts.mapper.valueToTree(value));
    } catch (IllegalArgumentException noJson) {
      return "";
    }
  }

  private static Object unordered(JsonNode node) {
    if (node.isArray()) {
      return StreamSupport.stream(node.spliterator(), false)
          .collect(groupingBy(RoundTripChecker::unordered, counting()));
    }
    if (node.isObject()) {
      return node.properties().stream()
          .collect(toMap(Map.Entry::getKey, each -> unordered(each.getValue())));
    }
    return node.toString();
  }

  private static @Nullable Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
