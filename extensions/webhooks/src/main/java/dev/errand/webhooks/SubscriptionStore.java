package dev.errand.webhooks;

import dev.errand.Errand;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Stores a document for each subscription, and a revision document that is replaced after every
 * change. So a publisher reads one small document, and rereads the subscriptions only when they
 * have changed. The cached list also expires, in case a writer died between its two writes.
 */
final class SubscriptionStore {
  private static final Pattern ID = Pattern.compile("sub_[0-9a-f]{24}");
  private static final String REVISION = "revision";
  private static final long CACHE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final DocumentCollection<StoredSubscription> subscriptions;
  private final DocumentCollection<String> meta;
  private volatile Optional<Snapshot> cache = Optional.empty();

  SubscriptionStore(Errand errand) {
    subscriptions = new DocumentCollection<>(errand, "subscriptions", StoredSubscription.class);
    meta = new DocumentCollection<>(errand, "meta", String.class);
  }

  static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  Optional<StoredSubscription> get(String id) {
    return isId(id) ? subscriptions.get(id) : Optional.empty();
  }

  /** Reflects every change that has returned, in any process. */
  List<StoredSubscription> all() {
    Optional<String> revision = meta.get(REVISION);
    long now = System.nanoTime();
    Optional<Snapshot> fresh =
        cache.filter(kept -> kept.revision.equals(revision) && now - kept.readAt < CACHE_NANOS);
    if (fresh.isPresent()) {
      return fresh.get().all;
    }
    List<StoredSubscription> all = List.copyOf(subscriptions.list());
    cache = Optional.of(new Snapshot(revision, now, all));
    return all;
  }

  void add(StoredSubscription subscription) {
    subscriptions.update(subscription.id(), none -> Optional.of(subscription));
    bumpRevision();
  }

  /** The subscription after the change, unless there is none. */
  Optional<StoredSubscription> change(String id, UnaryOperator<StoredSubscription> change) {
    Optional<StoredSubscription> after =
        isId(id) ? subscriptions.update(id, now -> now.map(change)) : Optional.empty();
    if (after.isPresent()) {
      bumpRevision();
    }
    return after;
  }

  boolean remove(String id) {
    boolean found = isId(id) && subscriptions.delete(id);
    if (found) {
      bumpRevision();
    }
    return found;
  }

  private void bumpRevision() {
    meta.update(REVISION, old -> Optional.of(Ids.next("")));
  }

  private record Snapshot(Optional<String> revision, long readAt, List<StoredSubscription> all) {}
}
