package dev.errand.webhooks;

import com.google.common.util.concurrent.Striped;
import dev.errand.Errand;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Stores each subscription's delivery attempts as numbered pages, and one head document that holds
 * the page being filled and the count of consecutive failures. An attempt costs one update of the
 * head.
 *
 * <p>A full page is stored before the head moves past it, and an expired page is deleted before the
 * head stops referring to it. So a crash between the two writes loses no entry and orphans no page.
 * Pages are only ever read by name, and the heads are spread over several collections (buckets),
 * which are listed one at a time.
 */
final class AttemptLog {
  static final int PAGE_SIZE = 16;

  private static final int BUCKETS = 16;
  private static final int PRUNE_BATCH = 100;

  private final WebhookSettings settings;
  private final List<DocumentCollection<Head>> heads;
  private final DocumentCollection<Page> pages;

  /** Serializes this process's appends to one head, which would otherwise conflict and retry. */
  private final Striped<Lock> appendLocks = Striped.lock(256);

  AttemptLog(Errand errand, WebhookSettings settings) {
    this.settings = settings;
    this.heads =
        IntStream.range(0, BUCKETS)
            .mapToObj(i -> new DocumentCollection<>(errand, "log." + i, Head.class))
            .toList();
    this.pages = new DocumentCollection<>(errand, "log.pages", Page.class);
  }

  /** Appends the entry, and returns the new head. */
  Head append(String subscription, LogEntry entry) {
    Lock lock = appendLocks.get(subscription);
    lock.lock();
    try {
      return bucketOf(subscription)
          .update(
              subscription,
              head -> Optional.of(withEntry(head.orElse(Head.empty(subscription)), entry)))
          .orElseThrow();
    } finally {
      lock.unlock();
    }
  }

  void resetFailures(String subscription) {
    if (SubscriptionStore.isId(subscription)) {
      change(
          subscription, head -> new Head(subscription, head.first, head.next, 0, 0, head.entries));
    }
  }

  Optional<Head> head(String subscription) {
    return SubscriptionStore.isId(subscription)
        ? bucketOf(subscription).get(subscription)
        : Optional.empty();
  }

  /** Lists a collection only when the stream reaches it. */
  Stream<Head> heads() {
    return heads.stream().flatMap(bucket -> bucket.list().stream());
  }

  /** The entries of a page, oldest first; none if it has been pruned. */
  List<LogEntry> page(Head head, long number) {
    return number == head.next
        ? head.entries
        : pages.get(head.pageName(number)).map(Page::entries).orElse(List.of());
  }

  /** Entries that ended before this time, in epoch milliseconds, have expired. */
  long cutoff() {
    return settings.now().minus(settings.logPeriod()).toEpochMilli();
  }

  /** Deletes the pages whose every entry has expired, and the heads that are left with nothing. */
  void prune() {
    long cutoff = cutoff();
    heads().forEach(head -> prune(head, cutoff));
  }

  private void prune(Head seen, long cutoff) {
    long first = seen.first;
    while (first < seen.next && allBefore(page(seen, first), cutoff)) {
      pages.delete(seen.pageName(first));
      long passed = ++first;
      if (passed % PRUNE_BATCH == 0) {
        change(seen.subscription, head -> head.from(passed));
      }
    }
    long kept = first;
    if (kept == seen.next && allBefore(seen.entries, cutoff)) {
      bucketOf(seen.subscription)
          .update(seen.subscription, now -> now.flatMap(head -> dropIfUnchanged(head, seen, kept)));
    } else if (kept > seen.first) {
      change(seen.subscription, head -> head.from(kept));
    }
  }

  private Optional<Head> dropIfUnchanged(Head head, Head seen, long kept) {
    if (head.next != seen.next || !head.entries.equals(seen.entries)) {
      return Optional.of(head.from(kept));
    }
    // An append that died before it updated the head may have stored the head's own page.
    pages.delete(head.pageName(head.next));
    return Optional.empty();
  }

  /** Appends in order of time, which readers rely on, even if the workers' clocks disagree. */
  private Head withEntry(Head head, LogEntry entry) {
    LogEntry next =
        head.entries.isEmpty()
            ? entry
            : entry.notBefore(head.entries.get(head.entries.size() - 1).at());
    return rollOverIfNeeded(head, next).plus(next);
  }

  /**
   * Stores the current page and starts the next, if the page is full or old. Pages expire whole, so
   * without the age limit a quiet endpoint's new entries would keep its old ones alive.
   */
  private Head rollOverIfNeeded(Head head, LogEntry entry) {
    long maxPageSpan = settings.logPeriod().toMillis() / 30;
    if (head.entries.isEmpty()
        || (head.entries.size() < PAGE_SIZE
            && entry.at() - head.entries.get(0).at() <= maxPageSpan)) {
      return head;
    }
    // A writer that saw an older head must not shorten the page.
    pages.update(
        head.pageName(head.next),
        stored ->
            stored
                .filter(page -> page.entries.containsAll(head.entries))
                .or(() -> Optional.of(new Page(head.entries))));
    long maxPages = (settings.logLimit() + PAGE_SIZE - 1L) / PAGE_SIZE;
    long first = head.first;
    // Delete up to two pages for each new one, so that the log shrinks after its limit is lowered.
    for (int i = 0; i < 2 && head.next + 1 - first > maxPages; i++) {
      pages.delete(head.pageName(first++));
    }
    return new Head(
        head.subscription, first, head.next + 1, head.failures, head.failingSince, List.of());
  }

  private void change(String subscription, UnaryOperator<Head> change) {
    bucketOf(subscription).update(subscription, head -> head.map(change));
  }

  private DocumentCollection<Head> bucketOf(String subscription) {
    return heads.get(Math.floorMod(subscription.hashCode(), BUCKETS));
  }

  private static boolean allBefore(List<LogEntry> entries, long time) {
    return entries.stream().allMatch(entry -> entry.at() < time);
  }

  /**
   * The newest part of a subscription's log. The component names are stored as JSON.
   *
   * @param first the number of the oldest page that may be stored
   * @param next the number of the page that the entries will become
   * @param failures how many attempts have failed in a row
   * @param failingSince when the first of those ended, in epoch milliseconds; 0 if none has, or if
   *     a release that lacks this field wrote the head, so that the period starts again
   */
  record Head(
      String subscription,
      long first,
      long next,
      int failures,
      long failingSince,
      List<LogEntry> entries) {
    static Head empty(String subscription) {
      return new Head(subscription, 0, 0, 0, 0, List.of());
    }

    String pageName(long page) {
      return subscription + '/' + page;
    }

    Head from(long page) {
      return new Head(
          subscription,
          Math.max(first, Math.min(page, next)),
          next,
          failures,
          failingSince,
          entries);
    }

    Head plus(LogEntry entry) {
      List<LogEntry> more = Stream.concat(entries.stream(), Stream.of(entry)).toList();
      if (entry.succeeded()) {
        return new Head(subscription, first, next, 0, 0, more);
      }
      long since = failingSince == 0 ? entry.at() : failingSince;
      return new Head(subscription, first, next, failures + 1, since, more);
    }

    /** The time from the first of the consecutive failures to the last. */
    Duration failingFor() {
      return Duration.ofMillis(
          failingSince == 0 ? 0 : entries.get(entries.size() - 1).at() - failingSince);
    }
  }

  record Page(List<LogEntry> entries) {}
}
