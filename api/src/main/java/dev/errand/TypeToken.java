package dev.errand;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;

/**
 * Represents a generic type, which a {@code Class} cannot. Create one as an anonymous subclass:
 * {@code new TypeToken<List<Order>>() {}}.
 *
 * @param <T> the type
 */
public abstract class TypeToken<T> {
  private final Type type;

  /**
   * Captures the type argument of an anonymous subclass.
   *
   * @throws IllegalArgumentException if the type argument is missing, or is a type variable
   */
  protected TypeToken() {
    if (!(getClass().getGenericSuperclass() instanceof ParameterizedType parent)
        || parent.getActualTypeArguments()[0] instanceof java.lang.reflect.TypeVariable<?>) {
      throw new IllegalArgumentException(
          "A TypeToken needs a concrete type, as in new TypeToken<List<Order>>() {}.");
    }
    this.type = parent.getActualTypeArguments()[0];
  }

  private TypeToken(Class<T> type) {
    this.type = requireNonNull(type, "type");
  }

  /** Returns the token of a type that is not generic. */
  public static <T> TypeToken<T> of(Class<T> type) {
    return new TypeToken<>(type) {};
  }

  /** Returns the type that this token represents. */
  public final Type type() {
    return type;
  }

  @Override
  public final String toString() {
    return type.getTypeName();
  }
}
