package dev.errand.rules;

import dev.errand.spi.DocumentStore;
import dev.errand.spi.Portion;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The records and indexes of a namespace, as one {@link Operation} sees them. No other operation
 * changes a record that this one has read.
 */
public interface Storage {
  /** Runs by id. */
  Table<RunRecord> runs();

  /** The id of the newest run, by task and key. */
  Table<String> keys();

  /** The id of a cancelled or replaced run whose attempt is still executing, by task and key. */
  Table<String> busyKeys();

  /** Gates by name. */
  Table<GateRecord> gates();

  /** Queues by name. */
  Table<QueueRecord> queues();

  /** Sessions by number. */
  Table<SessionRecord> sessions();

  /** The documents of a collection, by name. */
  Table<DocumentStore.Document> documents(String collection);

  /** A number above all that earlier calls have returned. */
  long nextSequence();

  /** Adds a member to an index, or moves it. */
  void add(Index index, long score, String member);

  /** Takes a member out of an index, if it is there. */
  void remove(Index index, String member);

  /** The first entries at or after {@code from} whose score is at most {@code max}. */
  List<Entry> range(Index index, Entry from, long max, int limit);

  /** The number of members. Only the indexes of the runs in one state need to support this. */
  long size(Index index);

  /**
   * Whether other operations can add and remove members while this one lasts. An index that looks
   * empty or full to this operation may then not be so once both have ended.
   */
  default boolean isShared() {
    return false;
  }

  /**
   * As {@link #merge}, for an operation that will move the entries. Skips the entries that another
   * operation has taken.
   */
  default List<Entry> take(List<Index> indexes, long max, int limit) {
    return merge(indexes, max, limit);
  }

  /** The first entries of several indexes, merged in order, whose score is at most {@code max}. */
  default List<Entry> merge(List<Index> indexes, long max, int limit) {
    return indexes.stream()
        .flatMap(index -> upTo(index, max, limit).stream())
        .sorted()
        .limit(limit)
        .toList();
  }

  /** Says that the start of an index will be read, so that several can be fetched together. */
  default void preload(Index index) {}

  /**
   * Loads those of the parts that are in the overflow, which a storage may leave out of a run at
   * first.
   */
  default void loadOverflow(RunRecord run, Set<RunCodec.Part> parts) {}

  /** The first entries whose score is at most {@code max}. */
  default List<Entry> upTo(Index index, long max, int limit) {
    return range(index, new Entry(0, ""), max, limit);
  }

  /** The first entry, unless the index is empty. */
  default @Nullable Entry first(Index index) {
    List<Entry> entries = upTo(index, Long.MAX_VALUE, 1);
    return entries.isEmpty() ? null : entries.get(0);
  }

  /** Records by name. Call {@link #put} after changing a record. */
  interface Table<V> {
    /** The record with this name. */
    @Nullable V get(String name);

    /** Stores a record. */
    void put(String name, V value);

    /** Deletes a record, if it is there. */
    void remove(String name);

    /** All names. */
    List<String> names();

    /** Says that this record will be read, so that several can be fetched together. */
    default void preload(String name) {}

    /**
     * Preloads the first of these records, up to {@link Portion#BYTES} in all, and returns their
     * number. A table that is in the heap already counts all of them.
     */
    default int preloadSome(List<String> names) {
      return names.size();
    }
  }

  /** A member of an index, which is in order of score and then of member. */
  record Entry(long score, String member) implements Comparable<Entry> {
    @Override
    public int compareTo(Entry other) {
      return score != other.score
          ? Long.compare(score, other.score)
          : member.compareTo(other.member);
    }
  }
}
