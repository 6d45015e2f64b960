package dev.errand.rules;

import dev.errand.rules.Storage.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads an index by descending score, and equal scores by ascending member. A storage reads only in
 * ascending order, so this class bisects for the highest range of scores that fits in one read, and
 * then works downwards.
 */
final class DescendingReader {
  private final Storage storage;
  private final Index index;
  private final long minScore;

  /** Scores below {@code minScore} are left out. */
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
    // A stack of lower bounds. The range from each up to `high` is still to be read.
    Deque<Long> lows = new ArrayDeque<>(List.of(minScore));
    long stride = 1000;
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
          // There is no upper bound to bisect towards yet, so search upwards exponentially.
          stride *= 16;
          lows.push(first + stride);
        } else if (first < high) {
          lows.push(first + (high - first + 1) / 2);
        }
      }
    }
    return found;
  }
}
