package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.JavaType;
import dev.errand.core.internal.data.Layout.Property;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Walks the object graph of a payload or result, and collects the objects whose types are not
 * {@linkplain PlainTypes plain}.
 */
final class ValueWalker {
  private final Layouts layouts;
  private final PlainTypes plainTypes;
  private final @Nullable Map<Place, Map<Class<?>, Group>> groups;
  private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>(4));
  private boolean unverified;

  private ValueWalker(
      Layouts layouts, PlainTypes plainTypes, @Nullable Map<Place, Map<Class<?>, Group>> groups) {
    this.layouts = layouts;
    this.plainTypes = plainTypes;
    this.groups = groups;
  }

  /**
   * Whether every object in the value has a class that has already survived a round trip in its
   * type use.
   */
  static boolean isVerified(Layouts layouts, PlainTypes plainTypes, TypeUse root, Object value) {
    ValueWalker walker = new ValueWalker(layouts, plainTypes, null);
    walker.visit(root, value, "");
    return !walker.unverified;
  }

  /** Groups the value's objects by place and then by class, outer objects first. */
  static Map<Place, Map<Class<?>, Group>> of(
      Layouts layouts, PlainTypes plainTypes, TypeUse root, @Nullable Object value) {
    Map<Place, Map<Class<?>, Group>> found = new LinkedHashMap<>();
    new ValueWalker(layouts, plainTypes, found).visit(root, value, "");
    return found;
  }

  private void visit(TypeUse typeUse, @Nullable Object value, String path) {
    if (value == null || unverified || plainTypes.isPlain(typeUse)) {
      return;
    }
    Class<?> actual = value.getClass();
    if (groups != null) {
      Group group =
          groups
              .computeIfAbsent(
                  new Place(path, typeUse.type, typeUse.kind), key -> new LinkedHashMap<>())
              .computeIfAbsent(actual, key -> new Group(new ArrayList<>(), new ArrayList<>()));
      group.add(typeUse, value);
    } else if (!typeUse.verified.contains(actual)) {
      unverified = true;
      return;
    }
    if (typeUse.kind == TypeUse.Kind.KEY || typeUse.untyped.contains(actual)) {
      return;
    }
    Layout layout = typeUse.layout(actual, layouts);
    if (!layout.bean()) {
      visitContents(typeUse, value, path);
    } else if (!typeUse.custom) {
      visitProperties(layout, value, path);
    }
  }

  private void visitProperties(Layout layout, Object value, String path) {
    // With @JsonIdentityInfo, a value that was written can have cycles.
    if (!visited.add(value)) {
      return;
    }
    for (Property property : layout.properties()) {
      if (property.read() && !plainTypes.isPlain(property.typeUse())) {
        visit(property.typeUse(), get(property, value), extend(path, ".", property.name()));
      }
    }
  }

  /** Leaves an iterator or a stream alone, since it can be read only once. */
  private void visitContents(TypeUse typeUse, Object value, String path) {
    if (value instanceof Collection<?> elements) {
      visitAll(typeUse.inner(TypeUse.Kind.ELEMENT), elements, path);
    } else if (value instanceof Object[] elements) {
      visitAll(typeUse.inner(TypeUse.Kind.ELEMENT), Arrays.asList(elements), path);
    } else if (value instanceof Map<?, ?> map) {
      visitAll(typeUse.inner(TypeUse.Kind.KEY), map.keySet(), path);
      visitAll(typeUse.inner(TypeUse.Kind.ELEMENT), map.values(), path);
    } else if (value instanceof Map.Entry<?, ?> entry) {
      visit(typeUse.inner(TypeUse.Kind.KEY), entry.getKey(), path);
      visit(typeUse.inner(TypeUse.Kind.ELEMENT), entry.getValue(), path);
    } else if (value instanceof Optional<?> optional) {
      visit(typeUse.inner(TypeUse.Kind.REFERENT), optional.orElse(null), path);
    } else if (value instanceof AtomicReference<?> reference) {
      visit(typeUse.inner(TypeUse.Kind.REFERENT), reference.get(), path);
    }
  }

  private void visitAll(TypeUse typeUse, Collection<?> values, String path) {
    if (!plainTypes.isPlain(typeUse)) {
      String inside = typeUse.kind == TypeUse.Kind.KEY ? path : extend(path, "", "[]");
      values.forEach(value -> visit(typeUse, value, inside));
    }
  }

  /** Extends a path. Paths are built only when objects are being collected. */
  private String extend(String path, String separator, String name) {
    if (groups == null) {
      return path;
    }
    return path.isEmpty() ? name : path + separator + name;
  }

  /** A getter that throws cannot have been written: a view or a static type left it out. */
  private static @Nullable Object get(Property property, Object owner) {
    try {
      return property.accessor().getValue(owner);
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** A path such as {@code lines[].article}, and what is declared there. */
  record Place(String path, JavaType declared, TypeUse.Kind kind) {}

  /** The objects of one class in one place. Sibling subtypes can each have a type use for it. */
  record Group(List<TypeUse> typeUses, List<Object> values) {
    private void add(TypeUse typeUse, Object value) {
      if (!typeUses.contains(typeUse)) {
        typeUses.add(typeUse);
      }
      values.add(value);
    }
  }
}
