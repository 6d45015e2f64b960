package dev.errand.core.internal.data;

import dev.errand.Logged;
import dev.errand.internal.Text;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the {@link Logged} fields of a payload on one line of bounded length. It never calls the
 * {@code toString} of an application's class, which would show the other fields.
 */
public final class LoggedFields {
  private static final int MAX_CHARACTERS = 1000;
  private static final int MAX_ELEMENTS = 10;
  private static final ClassValue<List<LoggedField>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<LoggedField> computeValue(Class<?> type) {
          List<LoggedField> shown = new ArrayList<>();
          if (type.getSuperclass() != null) {
            shown.addAll(get(type.getSuperclass()));
          }
          for (Field field : type.getDeclaredFields()) {
            Logged logged = field.getAnnotation(Logged.class);
            if (logged != null && field.trySetAccessible()) {
              shown.add(new LoggedField(field, logged.value()));
            }
          }
          return List.copyOf(shown);
        }
      };

  private final StringBuilder out = new StringBuilder();

  private LoggedFields() {}

  /** Such as {@code {tenant="acme", body.length=120}}, or empty if no field is logged. */
  public static String of(@Nullable Object payload) {
    if (payload == null || FIELDS.get(payload.getClass()).isEmpty()) {
      return "";
    }
    LoggedFields line = new LoggedFields();
    try {
      line.fields(payload);
    } catch (IllegalAccessException | RuntimeException e) {
      // A collection's methods can be the application's, and a log line must not fail a run.
      return "{?}";
    }
    return line.isFull() ? line.out.substring(0, MAX_CHARACTERS) + "..." : line.out.toString();
  }

  /** Every level of nesting writes something, so this also ends a cycle. */
  private boolean isFull() {
    return out.length() > MAX_CHARACTERS;
  }

  private void fields(Object owner) throws IllegalAccessException {
    String separator = "";
    out.append('{');
    for (LoggedField shown : FIELDS.get(owner.getClass())) {
      out.append(separator).append(shown.field.getName());
      separator = ", ";
      if (shown.as == Logged.As.LENGTH) {
        out.append(".length=").append(length(shown.field.get(owner)));
      } else {
        out.append('=');
        value(shown.field.get(owner));
      }
    }
    out.append('}');
  }

  private void value(@Nullable Object value) throws IllegalAccessException {
    if (isFull()) {
      return;
    }
    if (value == null) {
      out.append("null");
    } else if (value instanceof CharSequence text) {
      out.append(Text.quote(text.toString()));
    } else if (value instanceof Enum<?> constant) {
      out.append(constant.name());
    } else if (value instanceof Optional<?> optional) {
      value(optional.orElse(null));
    } else if (value instanceof Map.Entry<?, ?> entry) {
      value(entry.getKey());
      out.append('=');
      value(entry.getValue());
    } else if (value instanceof Map<?, ?> map) {
      elements(map.entrySet().iterator());
    } else if (value instanceof Collection<?> collection) {
      elements(collection.iterator());
    } else if (value.getClass().isArray()) {
      elements(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).iterator());
    } else if (isPlain(value.getClass())) {
      out.append(Text.escape(Failures.cut(value.toString())));
    } else {
      fields(value);
    }
  }

  private void elements(Iterator<?> elements) throws IllegalAccessException {
    out.append('[');
    for (int i = 0; i < MAX_ELEMENTS && elements.hasNext(); i++) {
      out.append(i == 0 ? "" : ", ");
      value(elements.next());
    }
    out.append(elements.hasNext() ? ", ...]" : "]");
  }

  /** The JDK's numbers, times, ids and the like, but not its holders of other objects. */
  private static boolean isPlain(Class<?> type) {
    return type.getName().startsWith("java.") && type.getTypeParameters().length == 0;
  }

  private static String length(@Nullable Object value) {
    if (value instanceof Optional<?> optional) {
      return length(optional.orElse(null));
    }
    if (value instanceof CharSequence text) {
      return Integer.toString(text.length());
    }
    if (value instanceof Collection<?> collection) {
      return Integer.toString(collection.size());
    }
    if (value instanceof Map<?, ?> map) {
      return Integer.toString(map.size());
    }
    if (value == null) {
      return "null";
    }
    return value.getClass().isArray() ? Integer.toString(Array.getLength(value)) : "?";
  }

  private record LoggedField(Field field, Logged.As as) {}
}
