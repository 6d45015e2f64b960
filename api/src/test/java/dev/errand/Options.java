package dev.errand;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Checks the options of an immutable type. Each must change its own getters and no other, whether
 * it is set first or last, and leave the object that it was called on as it was. Getters are found
 * by reflection, so a new one is watched from the start.
 */
public final class Options<T> {
  private final T plain;
  private final Function<T, Object> part;
  private final List<Option<T>> options = new ArrayList<>();

  private Options(T plain, Function<T, Object> part) {
    this.plain = plain;
    this.part = part;
  }

  public static <T> Options<T> of(T plain) {
    return new Options<>(plain, whole -> whole);
  }

  /** For a type that keeps some of its getters in a part. */
  public static <T> Options<T> of(T plain, Function<T, Object> part) {
    return new Options<>(plain, part);
  }

  /** Adds an option, with a getter's value before and after it. Null is an empty Optional. */
  public Options<T> option(UnaryOperator<T> set, String getter, Object before, Object after) {
    options.add(new Option<>(set, new TreeMap<>(), new TreeMap<>()));
    return and(getter, before, after);
  }

  /** Adds another getter that the last option changes. */
  public Options<T> and(String getter, Object before, Object after) {
    Option<T> last = options.get(options.size() - 1);
    last.before.put(getter, before);
    last.after.put(getter, after);
    return this;
  }

  public void verify() {
    for (Option<T> option : options) {
      T withOthers = plain;
      for (Option<T> other : options) {
        withOthers = other == option ? withOthers : other.set.apply(withOthers);
      }
      verify(option, plain);
      verify(option, withOthers);
    }
  }

  private void verify(Option<T> option, T start) {
    Map<String, Object> before = view(start);
    Map<String, Object> expected = new TreeMap<>(before);
    expected.putAll(option.after);

    assertThat(before).containsAllEntriesOf(option.before).isNotEqualTo(expected);
    assertThat(view(option.set.apply(start))).as("with %s", option.after).isEqualTo(expected);
    assertThat(view(start)).as("the original, after %s", option.after).isEqualTo(before);
  }

  private Map<String, Object> view(T whole) {
    Map<String, Object> values = new TreeMap<>();
    Object inner = part.apply(whole);
    for (Object holder : List.of(whole, inner)) {
      for (Method method : holder.getClass().getMethods()) {
        if (method.getParameterCount() == 0
            && !Modifier.isStatic(method.getModifiers())
            && !method.getReturnType().isInstance(whole)
            && !method.getReturnType().isInstance(inner)
            && method.getDeclaringClass() != Object.class
            && !List.of("toString", "hashCode").contains(method.getName())) {
          values.put(method.getName(), read(method, holder));
        }
      }
    }
    return values;
  }

  private static Object read(Method getter, Object holder) {
    try {
      Object value = getter.invoke(holder);
      return value instanceof Optional<?> optional ? optional.orElse(null) : value;
    } catch (InvocationTargetException e) {
      return e.getCause().getClass();
    } catch (IllegalAccessException e) {
      throw new AssertionError(e);
    }
  }

  private record Option<T>(
      UnaryOperator<T> set, Map<String, Object> before, Map<String, Object> after) {}
}
