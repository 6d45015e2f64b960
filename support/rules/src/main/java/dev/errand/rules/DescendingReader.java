package dev.errand.rules;

import dev.errand.rules.Storage.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads an index by falling score, and equal scores by rising member. A storage reads only
 * forwards, so this bisects for the highest range of scores that a single read takes in whole.
 */
final class DescendingReader {
  private final Storage storage;
  private final Index index;
  private final long minScore;

  /** Scores below {@code least} are left out. */
  DescendingReader(Storage storage, Index index, long minScore) {
    this.storage = storage;
    this.index = index;
    this.minScore = minScore;
  }

  List<Entry> read(@Nullable Entry after, int limit) {
    List<Entry> found = new ArrayList<>();
    long high = Long.MAX_VALUE;
    if (after != null && after.score() >= minScore) {
      found.addAll(storage.range(index, InspectionRules.following(after), after.score(), limit));
    }
    if (after != null) {
      high = after.score() - 1;
    }
    // Each of these is the start of a range up to `high` that once had too many entries.
    Deque<Long> lows = new ArrayDeque<>(List.of(minScore));
    long reach = 1000;
    while (found.size() < limit && !lows.isEmpty()) {
      long low = lows.pop();
      int room = limit - found.size();
      List<Entry> range =
          low > high ? List.of() : storage.range(index, new Entry(low, ""), high, room + 1);
      if (range.size() <= room || low == high) {
        range.stream()
            .sorted(Comparator.comparingLong(Entry::score).reversed())
            .limit(room)
            .forEach(found::add);
        high = Math.min(high, low - 1);
      } else {
        long first = range.get(0).score();
        lows.push(first);
        if (high == Long.MAX_VALUE) {
          // With no upper bound yet, gallop.
          reach *= 16;
          lows.push(first + reach);
        } else if (first < high) {
          lows.push(first + (high - first + 1) / 2);
        }
      }
    }
    return found;
  }
}
