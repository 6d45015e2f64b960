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
 * The attempts of the last {@linkplain WebhookSettings#withLogPeriod 30 days}, newest first. A page
 * holds from 1 to 1,000, and new attempts do not disturb a cursor. An attempt that was interrupted,
 * or whose worker died, is not here.
 */
public final class DeliveryLog {
  private static final Pattern CURSOR = Pattern.compile("([0-9]{1,18})-(\\w+)-([0-9]{1,18})");
  private static final Place END = new Place(Long.MAX_VALUE, "", 0);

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
    return merge(log.heads(), size, Place.parse(cursor));
  }

  /** The first page of one subscription's attempts. It is empty for an unknown id. */
  public Page<DeliveryAttempt> listFor(String subscriptionId, int size) {
    return merge(log.head(subscriptionId).stream(), size, END);
  }

  /** The page at a cursor from {@link Page#next}. */
  public Page<DeliveryAttempt> listFor(String subscriptionId, int size, String cursor) {
    return merge(log.head(subscriptionId).stream(), size, Place.parse(cursor));
  }

  /** Each chain is in order of time, so only those that begin with the newest entries matter. */
  private Page<DeliveryAttempt> merge(Stream<Head> heads, int size, Place before) {
    Checks.between("number of attempts", size, 1, 1000);
    TreeSet<Reader> readers = new TreeSet<>(Comparator.comparing(Reader::place, Place.ORDER));
    heads.forEach(
        head -> {
          Reader reader = new Reader(head);
          if (reader.seek(before) && readers.add(reader) && readers.size() > size + 1) {
            readers.pollFirst();
          }
        });
    List<DeliveryAttempt> attempts = new ArrayList<>();
    Place last = before;
    while (attempts.size() < size && !readers.isEmpty()) {
      Reader reader = readers.last();
      readers.remove(reader);
      attempts.add(reader.attempt());
      last = reader.place();
      if (reader.advance()) {
        readers.add(reader);
      }
    }
    return new Page<>(attempts, readers.isEmpty() ? Optional.empty() : Optional.of(last.cursor()));
  }

  /** Where an entry stands among all. Its position is its page's number and its index there. */
  private record Place(long time, String subscription, long position) {
    static final Comparator<Place> ORDER =
        Comparator.comparingLong(Place::time)
            .thenComparing(Place::subscription)
            .thenComparingLong(Place::position);

    static Place parse(String cursor) {
      Matcher parts = CURSOR.matcher(cursor);
      if (!parts.matches()) {
        throw new IllegalArgumentException(
            "The cursor " + Text.quote(cursor) + " did not come from a page of attempts.");
      }
      return new Place(
          Long.parseLong(parts.group(1)), parts.group(2), Long.parseLong(parts.group(3)));
    }

    String cursor() {
      return time + "-" + subscription + "-" + position;
    }
  }

  /** Walks one chain backwards. */
  private final class Reader {
    private final Head head;
    private final long cutoff = log.cutoff();
    private long page;
    private List<LogEntry> entries = List.of();
    private int index;

    Reader(Head head) {
      this.head = head;
    }

    /** Moves to the newest entry before the place, by a binary search of the pages. */
    boolean seek(Place before) {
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
      while (found && Place.ORDER.compare(place(), before) >= 0) {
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

    Place place() {
      return new Place(
          entries.get(index).at(), head.subscription(), page * AttemptLog.PAGE_SIZE + index);
    }

    DeliveryAttempt attempt() {
      return entries.get(index).view(head.subscription());
    }

    /** A page that has just been pruned is older than any place. */
    private boolean startsBefore(long number, Place before) {
      open(number);
      return entries.isEmpty() || Place.ORDER.compare(place(), before) < 0;
    }

    private void open(long number) {
      page = number;
      entries = log.page(head, number);
      index = 0;
    }
  }
}
