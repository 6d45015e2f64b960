package dev.errand.core.internal.data;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One use of a declared type: for a whole payload, a property, or the elements or keys of a
 * container. Remembers which classes have survived a round trip as values of this declaration.
 */
final class TypeUse {
  final JavaType type;
  final Kind kind;

  /** Whether the application's annotations say what is written, so that only reading is checked. */
  final boolean custom;

  /** The classes that need no further round trip. */
  final Set<Class<?>> verified = ConcurrentHashMap.newKeySet();

  /** The classes that arrive as bare JSON values, whatever they hold. */
  final Set<Class<?>> untyped = ConcurrentHashMap.newKeySet();

  /** Set by {@link PlainTypes}, when the type use first has a value. */
  volatile @Nullable Boolean plain;

  private final Map<Class<?>, Layout> layoutByClass = new ConcurrentHashMap<>();
  private final Map<Kind, TypeUse> inner = new ConcurrentHashMap<>();

  private TypeUse(JavaType type, Kind kind, boolean custom) {
    this.type = type;
    this.kind = kind;
    this.custom = custom;
  }

  /** Jackson writes a root, and the elements of one, as the declared type. */
  static TypeUse root(JavaType type) {
    return new TypeUse(type.withStaticTyping(), Kind.VALUE, false);
  }

  static TypeUse property(JavaType type, boolean custom) {
    return new TypeUse(type, Kind.VALUE, custom);
  }

  /** The type use of this container's elements, keys or referent. */
  TypeUse inner(Kind part) {
    return inner.computeIfAbsent(part, key -> new TypeUse(innerType(key), key, custom));
  }

  /** The layout of a value here, with the declared type's arguments. */
  Layout layout(Class<?> actual, Layouts layouts) {
    Layout known = layoutByClass.get(actual);
    if (known == null) {
      known = layouts.of(specialize(Members.withoutProxy(actual), layouts.mapper.getTypeFactory()));
      layoutByClass.put(actual, known);
    }
    return known;
  }

  private JavaType specialize(Class<?> actual, TypeFactory types) {
    if (!type.getRawClass().isAssignableFrom(actual)) {
      return type; // A proxy for an interface, or a boxed primitive.
    }
    try {
      return types.constructSpecializedType(type, actual, true);
    } catch (IllegalArgumentException e) {
      return types.constructType(actual);
    }
  }

  private JavaType innerType(Kind part) {
    JavaType declared = part == Kind.KEY ? type.getKeyType() : type.getContentType();
    if (declared != null) {
      return declared;
    }
    // An Iterable or a Map.Entry has only its type arguments, and an Object has none.
    int count = type.containedTypeCount();
    return count == 0
        ? TypeFactory.unknownType()
        : type.containedType(part == Kind.KEY ? 0 : count - 1);
  }

  enum Kind {
    VALUE,
    ELEMENT,
    KEY,
    /** What an {@code Optional} or an {@code AtomicReference} holds. */
    REFERENT
  }
}
