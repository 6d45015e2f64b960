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
   * slot.
   */
  static boolean isVerified(Layouts layouts, PlainTypes plainTypes, Slot root, Object value) {
    ValueWalker walker = new ValueWalker(layouts, plainTypes, null);
    walker.visit(root, value, "");
    return !walker.unverified;
  }

  /** Groups the value's objects by place and then by class, outer objects first. */
  static Map<Place, Map<Class<?>, Group>> of(
      Layouts layouts, PlainTypes plainTypes, Slot root, @Nullable Object value) {
    Map<Place, Map<Class<?>, Group>> found = new LinkedHashMap<>();
    new ValueWalker(layouts, plainTypes, found).visit(root, value, "");
    return found;
  }

  private void visit(Slot slot, @Nullable Object value, String path) {
    if (value == null || unverified || plainTypes.isPlain(slot)) {
      return;
    }
    Class<?> actual = value.getClass();
    if (groups != null) {
      Group group =
          groups
              .computeIfAbsent(new Place(path, slot.type, slot.kind), key -> new LinkedHashMap<>())
              .computeIfAbsent(actual, key -> new Group(new ArrayList<>(), new ArrayList<>()));
      group.add(slot, value);
    } else if (!slot.verified.contains(actual)) {
      unverified = true;
      return;
    }
    if (slot.kind == Slot.Kind.KEY || slot.untyped.contains(actual)) {
      return;
    }
    Layout layout = slot.layout(actual, layouts);
    if (!layout.bean()) {
      visitContents(slot, value, path);
    } else if (!slot.custom) {
      visitProperties(layout, value, path);
    }
  }

  private void visitProperties(Layout layout, Object value, String path) {
    // With @JsonIdentityInfo, a value that was written can have cycles.
    if (!visited.add(value)) {
      return;
    }
    for (Property property : layout.properties()) {
      if (property.read() && !plainTypes.isPlain(property.slot())) {
        visit(property.slot(), get(property, value), extend(path, ".", property.name()));
      }
    }
  }

  /** Leaves an iterator or a stream alone, since it can be read only once. */
  private void visitContents(Slot slot, Object value, String path) {
    if (value instanceof Collection<?> elements) {
      visitAll(slot.inner(Slot.Kind.ELEMENT), elements, path);
    } else if (value instanceof Object[] elements) {
      visitAll(slot.inner(Slot.Kind.ELEMENT), Arrays.asList(elements), path);
    } else if (value instanceof Map<?, ?> map) {
      visitAll(slot.inner(Slot.Kind.KEY), map.keySet(), path);
      visitAll(slot.inner(Slot.Kind.ELEMENT), map.values(), path);
    } else if (value instanceof Map.Entry<?, ?> entry) {
      visit(slot.inner(Slot.Kind.KEY), entry.getKey(), path);
      visit(slot.inner(Slot.Kind.ELEMENT), entry.getValue(), path);
    } else if (value instanceof Optional<?> optional) {
      visit(slot.inner(Slot.Kind.REFERENT), optional.orElse(null), path);
    } else if (value instanceof AtomicReference<?> reference) {
      visit(slot.inner(Slot.Kind.REFERENT), reference.get(), path);
    }
  }

  private void visitAll(Slot slot, Collection<?> values, String path) {
    if (!plainTypes.isPlain(slot)) {
      String inside = slot.kind == Slot.Kind.KEY ? path : extend(path, "", "[]");
      values.forEach(value -> visit(slot, value, inside));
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
  record Place(String path, JavaType declared, Slot.Kind kind) {}

  /** The objects of one class in one place. Sibling subtypes can each have a slot for it. */
  record Group(List<Slot> slots, List<Object> values) {
    private void add(Slot slot, Object value) {
      if (!slots.contains(slot)) {
        slots.add(slot);
      }
      values.add(value);
    }
  }
}
