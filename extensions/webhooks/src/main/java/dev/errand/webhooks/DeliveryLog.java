package dev.errand.webhooks;

import dev.errand.admin.Page;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.webhooks.AttemptLog.Head;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The delivery attempts of the last {@linkplain WebhookSettings#withLogPeriod 30 days}, newest
 * first. A page's size is from 1 to 1,000, and a cursor stays valid when new attempts are added. An
 * attempt that was interrupted, or whose worker died, is not logged.
 */
public final class DeliveryLog {
  private static final Pattern CURSOR = Pattern.compile("([0-9]{1,18})-(\\w+)-([0-9]{1,18})");
  private static final SortKey END = new SortKey(Long.MAX_VALUE, "", 0);

  private final AttemptLog log;

  DeliveryLog(AttemptLog log) {
    this.log = log;
  }

  /** The first page of all subscriptions' attempts. It reads a document for each subscription. */
  public Page<DeliveryAttempt> list(int size) {
    return merge(log.heads(), size, END);
  }

  /** The page at a cursor from {@link Page#next}. */
  public Page<DeliveryAttempt> list(int size, String cursor) {
    return merge(log.heads(), size, SortKey.parse(cursor));
  }

  /** The first page of one subscription's attempts. It is empty for an unknown id. */
  public Page<DeliveryAttempt> listFor(String subscriptionId, int size) {
    return merge(log.head(subscriptionId).stream(), size, END);
  }

  /** The page at a cursor from {@link Page#next}. */
  public Page<DeliveryAttempt> listFor(String subscriptionId, int size, String cursor) {
    return merge(log.head(subscriptionId).stream(), size, SortKey.parse(cursor));
  }

  /**
   * Merges the subscriptions' logs. Each log is in order of time, so only the {@code size + 1} logs
   * with the newest entries need a reader.
   */
  private Page<DeliveryAttempt> merge(Stream<Head> heads, int size, SortKey before) {
    Checks.between("number of attempts", size, 1, 1000);
    TreeSet<Reader> readers = new TreeSet<>(Comparator.comparing(Reader::sortKey, SortKey.ORDER));
    heads.forEach(
        head -> {
          Reader reader = new Reader(head);
          if (reader.seek(before) && readers.add(reader) && readers.size() > size + 1) {
            readers.pollFirst();
          }
        });
    List<DeliveryAttempt> attempts = new ArrayList<>();
    SortKey last = before;
    while (attempts.size() < size && !readers.isEmpty()) {
      Reader reader = readers.last();
      readers.remove(reader);
      attempts.add(reader.attempt());
      last = reader.sortKey();
      if (reader.advance()) {
        readers.add(reader);
      }
    }
    return new Page<>(attempts, readers.isEmpty() ? Optional.empty() : Optional.of(last.cursor()));
  }

  /** Orders the entries of all logs. The position is {@code page * PAGE_SIZE + index}. */
  private record SortKey(long time, String subscription, long position) {
    static final Comparator<SortKey> ORDER =
        Comparator.comparingLong(SortKey::time)
            .thenComparing(SortKey::subscription)
            .thenComparingLong(SortKey::position);

    static SortKey parse(String cursor) {
      Matcher parts = CURSOR.matcher(cursor);
      if (!parts.matches()) {
        throw new IllegalArgumentException(
            "The cursor " + Text.quote(cursor) + " did not come from a page of attempts.");
      }
      return new SortKey(
          Long.parseLong(parts.group(1)), parts.group(2), Long.parseLong(parts.group(3)));
    }

    String cursor() {
      return time + "-" + subscription + "-" + position;
    }
  }

  /** Reads one subscription's log from newest to oldest. */
  private final class Reader {
    private final Head head;
    private final long cutoff = log.cutoff();
    private long page;
    private List<LogEntry> entries = List.of();
    private int index;

    Reader(Head head) {
      this.head = head;
    }

    /** Moves to the newest entry before the key, by a binary search of the pages. */
    boolean seek(SortKey before) {
      if (!startsBefore(head.next(), before)) {
        long low = head.first();
        long high = head.next() - 1;
        while (low < high) {
          long middle = (low + high + 1) / 2;
          if (startsBefore(middle, before)) {
            low = middle;
          } else {
            high = middle - 1;
          }
        }
        open(low);
      }
      index = entries.size();
      boolean found = advance();
      while (found && SortKey.ORDER.compare(sortKey(), before) >= 0) {
        found = advance();
      }
      return found;
    }

    /** Moves to the next older entry, unless there is none or it has expired. */
    boolean advance() {
      if (index == 0 && page > head.first()) {
        open(page - 1);
        index = entries.size();
      }
      return --index >= 0 && entries.get(index).at() >= cutoff;
    }

    SortKey sortKey() {
      return new SortKey(
          entries.get(index).at(), head.subscription(), page * AttemptLog.PAGE_SIZE + index);
    }

    DeliveryAttempt attempt() {
      return entries.get(index).view(head.subscription());
    }

    /** A page that has just been pruned is older than any key. */
    private boolean startsBefore(long number, SortKey before) {
      open(number);
      return entries.isEmpty() || SortKey.ORDER.compare(sortKey(), before) < 0;
    }

    private void open(long number) {
      page = number;
      entries = log.page(head, number);
      index = 0;
    }
  }
}
