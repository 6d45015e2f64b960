package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.text;

import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Writes what a store was asked and answered as text, without what may differ between stores. */
final class Transcript {
  /** Fields whose values each store chooses for itself. */
  private static final Set<String> LEFT_OUT = Set.of("token", "nextAt", "version");

  /** Lists in no promised order. */
  private static final Set<String> UNORDERED = Set.of("notices");

  private static final String ID_PADDING = "0".repeat(16);
  private static final Map<Class<?>, RecordComponent[]> COMPONENTS = new ConcurrentHashMap<>();

  private Transcript() {}

  static String of(@Nullable Object value) {
    if (value instanceof byte[] bytes) {
      return "<" + text(bytes) + ">";
    } else if (value instanceof String string) {
      return string.startsWith(ID_PADDING) ? "#" + Integer.parseInt(string) : string;
    } else if (value instanceof Optional<?> optional) {
      return optional.map(Transcript::of).orElse("none");
    } else if (value instanceof Set<?> set) {
      return set.stream().map(Transcript::of).sorted().toList().toString();
    } else if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> of(entry.getKey()) + "=" + of(entry.getValue()))
          .sorted()
          .toList()
          .toString();
    } else if (value instanceof List<?> list) {
      return list.stream().map(Transcript::of).toList().toString();
    }
    return value instanceof Record record ? components(record) : String.valueOf(value);
  }

  private static String components(Record record) {
    StringJoiner out = new StringJoiner(" ", record.getClass().getSimpleName() + "(", ")");
    for (RecordComponent component :
        COMPONENTS.computeIfAbsent(record.getClass(), Class::getRecordComponents)) {
      String name = component.getName();
      if (!LEFT_OUT.contains(name)) {
        Object value = read(record, component);
        out.add(
            name
                + "="
                + of(
                    UNORDERED.contains(name) && value instanceof List<?> list
                        ? list.stream().map(Transcript::of).sorted().toList()
                        : value));
      }
    }
    return out.toString();
  }

  private static @Nullable Object read(Record record, RecordComponent component) {
    try {
      return component.getAccessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot read " + component + ".", e);
    }
  }
}
