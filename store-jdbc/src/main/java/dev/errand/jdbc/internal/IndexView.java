package dev.errand.jdbc.internal;

import dev.errand.rules.Storage.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One index as an operation sees it: the part that the operation has read, with its own changes
 * laid over. Nothing is written before the operation ends, so a row of a member that it has changed
 * is ignored.
 */
final class IndexView {
  static final Entry START = new Entry(0, "");
  private static final Entry END = new Entry(Long.MAX_VALUE, "");
  private static final int FIRST_PAGE = 4;
  private static final int LONGEST_PAGE = 1000;

  final Place place;
  final String home;

  /** How many members the operation has added, less those that it has removed. */
  long growth;

  /** The stored size, or -1 until it is counted. */
  long counted = -1;

  private final NavigableSet<Entry> entries = new TreeSet<>();
  private final Map<String, Entry> byMember = new HashMap<>();
  private final Set<String> changed = new HashSet<>();

  /** Every row from {@code low} and before {@code until} has been read. */
  private Entry low = START;

  private Entry until = START;
  private Entry cursor = START;

  /** The rows before this are locked by the operation, or were another's and are left out. */
  private Entry lockedUntil = START;

  private int page = FIRST_PAGE;

  IndexView(Place place, String home) {
    this.place = place;
    this.home = home;
  }

  /** Sets a member's entry, or removes it. */
  void change(String member, @Nullable Entry entry) {
    changed.add(member);
    set(member, entry);
  }

  void forEachChange(BiConsumer<String, @Nullable Entry> action) {
    changed.forEach(member -> action.accept(member, byMember.get(member)));
  }

  boolean isUnread() {
    return until.equals(START) && cursor.equals(START);
  }

  /** The answer to a range, or null if more rows must be read from the {@link #cursor} first. */
  @Nullable List<Entry> range(Entry from, long most, int limit) {
    if (from.compareTo(low) < 0 || from.compareTo(until) > 0) {
      low = from;
      until = from;
      cursor = place == Place.TEXT ? new Entry(from.score(), "") : from;
    }
    List<Entry> found = new ArrayList<>();
    for (Entry entry : entries.subSet(from, until)) {
      if (found.size() >= limit || entry.score() > most) {
        break;
      }
      found.add(entry);
    }
    return found.size() >= limit || reaches(until, most) ? found : null;
  }

  Entry cursor() {
    return cursor;
  }

  /**
   * How many rows to read next. An operation that keeps asking for the first entry gets ever more.
   */
  int nextPage(int wanted) {
    int size = Math.min(LONGEST_PAGE, Math.max(page, wanted));
    page = Math.min(LONGEST_PAGE, 4 * page);
    return size;
  }

  /** Takes in the rows that a read from the cursor gave. */
  void read(List<Found> rows, int asked, long most) {
    absorb(rows);
    cursor = after(rows, asked, most);
    // Hashed members come in another order than theirs, so a score counts once it is read whole.
    Entry reached = place == Place.TEXT ? new Entry(cursor.score(), "") : cursor;
    until = reached.compareTo(until) > 0 ? reached : until;
  }

  Entry lockedUntil() {
    return lockedUntil;
  }

  /** Whether there may be rows up to a score that the operation has not tried to lock. */
  boolean hasUnlocked(long most) {
    if (reaches(lockedUntil, most)) {
      return false;
    }
    return !low.equals(START)
        || !reaches(until, most)
        || entries.tailSet(lockedUntil).stream()
            .takeWhile(entry -> entry.score() <= most)
            .anyMatch(entry -> !changed.contains(entry.member()));
  }

  /** Takes in the rows that a locking read from {@link #lockedUntil} to an end gave. */
  void locked(List<Found> rows, Entry end) {
    if (end.compareTo(lockedUntil) <= 0) {
      return;
    }
    for (Entry seen : List.copyOf(entries.subSet(lockedUntil, end))) {
      if (!changed.contains(seen.member())) {
        set(seen.member(), null);
      }
    }
    absorb(rows);
    lockedUntil = end;
    if (low.equals(START) && until.compareTo(end) < 0) {
      until = end;
      cursor = end;
    }
  }

  /** How many rows the operation has locked and not moved yet. */
  long lockedCount(long most) {
    return entries.headSet(lockedUntil).stream()
        .filter(entry -> entry.score() <= most && !changed.contains(entry.member()))
        .count();
  }

  /** The entries that are the operation's to move: those that it has locked, or put here itself. */
  Stream<Entry> owned(long most) {
    return entries.stream()
        .takeWhile(entry -> entry.score() <= most)
        .filter(entry -> entry.compareTo(lockedUntil) < 0 || changed.contains(entry.member()));
  }

  private void absorb(List<Found> rows) {
    for (Found row : rows) {
      Entry known = byMember.get(row.member);
      boolean held = known != null && known.compareTo(lockedUntil) < 0;
      if (!changed.contains(row.member) && !held) {
        set(row.member, new Entry(row.score, row.member));
      }
    }
  }

  private void set(String member, @Nullable Entry entry) {
    Entry old = entry == null ? byMember.remove(member) : byMember.put(member, entry);
    if (old != null) {
      entries.remove(old);
    }
    if (entry != null) {
      entries.add(entry);
    }
  }

  /** The first position that a read did not reach. */
  static Entry after(List<Found> rows, int asked, long most) {
    if (rows.size() < asked) {
      return most == Long.MAX_VALUE ? END : new Entry(most + 1, "");
    }
    Found last = rows.get(rows.size() - 1);
    return new Entry(last.score, last.item + '\0');
  }

  private static boolean reaches(Entry bound, long most) {
    return bound.score() > most || bound.equals(END);
  }

  /** A row of an index. The item is what the database orders it by, after the score. */
  record Found(long score, String item, String member) {}
}
