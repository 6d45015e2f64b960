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
 * One index as an operation sees it: the rows that it has read, merged with its own changes.
 * Nothing is written before the operation ends, so the stored row of a changed member is out of
 * date, and is ignored.
 */
final class IndexView {
  static final Entry START = new Entry(0, "");
  private static final Entry END = new Entry(Long.MAX_VALUE, "");
  private static final int FIRST_PAGE = 4;
  private static final int MAX_PAGE = 1000;

  final IndexLayout layout;

  /** The hash of the index's name. See {@link IndexLayout}. */
  final String indexId;

  /** How many members the operation has added, less those that it has removed. */
  long sizeChange;

  /** The stored size, or -1 until it is counted. */
  long storedSize = -1;

  private final NavigableSet<Entry> entries = new TreeSet<>();
  private final Map<String, Entry> byMember = new HashMap<>();
  private final Set<String> changed = new HashSet<>();

  /** Every row from {@code readFrom} and before {@code readUntil} has been read. */
  private Entry readFrom = START;

  private Entry readUntil = START;

  /** Where the next read starts, in the database's order. */
  private Entry cursor = START;

  /**
   * Each row before this is either locked by the operation, or was locked by another and is left
   * out.
   */
  private Entry lockedUntil = START;

  private int page = FIRST_PAGE;

  IndexView(IndexLayout layout, String indexId) {
    this.layout = layout;
    this.indexId = indexId;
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
    return readUntil.equals(START) && cursor.equals(START);
  }

  /** The answer to a range, or null if more rows must be read from the {@link #cursor} first. */
  @Nullable List<Entry> range(Entry from, long maxScore, int limit) {
    if (from.compareTo(readFrom) < 0 || from.compareTo(readUntil) > 0) {
      readFrom = from;
      readUntil = from;
      cursor = layout == IndexLayout.TEXT_ENTRY ? new Entry(from.score(), "") : from;
    }
    List<Entry> found = new ArrayList<>();
    for (Entry entry : entries.subSet(from, readUntil)) {
      if (found.size() >= limit || entry.score() > maxScore) {
        break;
      }
      found.add(entry);
    }
    return found.size() >= limit || reaches(readUntil, maxScore) ? found : null;
  }

  Entry cursor() {
    return cursor;
  }

  /**
   * How many rows to read next. Pages grow, so an operation that keeps asking for the first entry
   * needs few queries.
   */
  int nextPage(int wanted) {
    int size = Math.min(MAX_PAGE, Math.max(page, wanted));
    page = Math.min(MAX_PAGE, 4 * page);
    return size;
  }

  /** Adds the rows that a read from the cursor returned, which had the limit {@code asked}. */
  void read(List<IndexRow> rows, int asked, long maxScore) {
    load(rows);
    cursor = after(rows, asked, maxScore);
    // The database orders text entries by hash and not by member, so an entry counts as read only
    // once every entry with the same score has been read.
    Entry reached = layout == IndexLayout.TEXT_ENTRY ? new Entry(cursor.score(), "") : cursor;
    readUntil = reached.compareTo(readUntil) > 0 ? reached : readUntil;
  }

  Entry lockedUntil() {
    return lockedUntil;
  }

  /** Whether there may be rows up to a score that the operation has not tried to lock. */
  boolean hasUnlocked(long maxScore) {
    if (reaches(lockedUntil, maxScore)) {
      return false;
    }
    return !readFrom.equals(START)
        || !reaches(readUntil, maxScore)
        || entries.tailSet(lockedUntil).stream()
            .takeWhile(entry -> entry.score() <= maxScore)
            .anyMatch(entry -> !changed.contains(entry.member()));
  }

  /**
   * Adds the rows that a locking read from {@link #lockedUntil} to {@code end} returned, and drops
   * those that it skipped.
   */
  void locked(List<IndexRow> rows, Entry end) {
    if (end.compareTo(lockedUntil) <= 0) {
      return;
    }
    for (Entry seen : List.copyOf(entries.subSet(lockedUntil, end))) {
      if (!changed.contains(seen.member())) {
        set(seen.member(), null);
      }
    }
    load(rows);
    lockedUntil = end;
    if (readFrom.equals(START) && readUntil.compareTo(end) < 0) {
      readUntil = end;
      cursor = end;
    }
  }

  /** How many rows the operation has locked and not moved yet. */
  long lockedCount(long maxScore) {
    return entries.headSet(lockedUntil).stream()
        .filter(entry -> entry.score() <= maxScore && !changed.contains(entry.member()))
        .count();
  }

  /** The entries that the operation may move: those that it has locked, or has added itself. */
  Stream<Entry> owned(long maxScore) {
    return entries.stream()
        .takeWhile(entry -> entry.score() <= maxScore)
        .filter(entry -> entry.compareTo(lockedUntil) < 0 || changed.contains(entry.member()));
  }

  private void load(List<IndexRow> rows) {
    for (IndexRow row : rows) {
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
  static Entry after(List<IndexRow> rows, int asked, long maxScore) {
    if (rows.size() < asked) {
      return maxScore == Long.MAX_VALUE ? END : new Entry(maxScore + 1, "");
    }
    IndexRow last = rows.get(rows.size() - 1);
    return new Entry(last.score, last.item + '\0');
  }

  private static boolean reaches(Entry bound, long maxScore) {
    return bound.score() > maxScore || bound.equals(END);
  }

  /**
   * A row of an index. The database orders rows by score and item. The item is the member, or its
   * hash in a {@link IndexLayout#TEXT_ENTRY} index.
   */
  record IndexRow(long score, String item, String member) {}
}
