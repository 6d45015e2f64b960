package dev.errand.internal;

import dev.errand.spi.Portion;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Reads any number of items from a store, one bounded {@link Portion} at a time. */
public final class Portions {
  private static final int MAX_KEYS_PER_REQUEST = 1000;

  private Portions() {}

  /** Reads each portion when the stream gets to it, and keeps none that has been used. */
  public static <T> Stream<T> stream(List<String> keys, Function<List<String>, Portion<T>> read) {
    return batches(keys, read).flatMap(List::stream);
  }

  /** As {@link #stream}, with the items of each portion together. */
  public static <T> Stream<List<T>> batches(
      List<String> keys, Function<List<String>, Portion<T>> read) {
    return StreamSupport.stream(
        new Spliterators.AbstractSpliterator<List<T>>(Long.MAX_VALUE, Spliterator.ORDERED) {
          private int from;

          @Override
          public boolean tryAdvance(Consumer<? super List<T>> action) {
            if (from >= keys.size()) {
              return false;
            }
            Portion<T> portion =
                read.apply(keys.subList(from, Math.min(keys.size(), from + MAX_KEYS_PER_REQUEST)));
            from += portion.examined();
            action.accept(portion.items());
            return true;
          }
        },
        false);
  }
}
