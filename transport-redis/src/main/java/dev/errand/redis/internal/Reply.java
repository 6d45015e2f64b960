package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a script's list, one item after another. */
final class Reply {
  static final int ID_LENGTH = LuaConstants.integer("ID_LENGTH");

  private final Iterator<?> items;

  Reply(List<?> items) {
    this.items = items.iterator();
  }

  boolean hasNext() {
    return items.hasNext();
  }

  long number() {
    return (Long) items.next();
  }

  byte[] bytes() {
    return (byte[]) items.next();
  }

  /** Null where the script gave a number instead. */
  byte @Nullable [] bytesIfAny() {
    return items.next() instanceof byte[] bytes ? bytes : null;
  }

  String text() {
    return new String(bytes(), UTF_8);
  }

  Reply list() {
    return new Reply((List<?>) items.next());
  }

  /** Reads all remaining items with the function. */
  <T> List<T> rest(Function<Reply, T> item) {
    List<T> all = new ArrayList<>();
    while (hasNext()) {
      all.add(item.apply(this));
    }
    return all;
  }

  static List<String> splitIds(byte[] joined) {
    List<String> ids = new ArrayList<>(joined.length / ID_LENGTH);
    for (int at = 0; at + ID_LENGTH <= joined.length; at += ID_LENGTH) {
      ids.add(new String(joined, at, ID_LENGTH, ISO_8859_1));
    }
    return ids;
  }
}
