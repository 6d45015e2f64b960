package dev.errand.webhooks;

import dev.errand.Errand;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Keeps a document for each subscription, and a revision that every change replaces afterwards. So
 * a publisher reads one small document, and the subscriptions only when they have changed. Its copy
 * also expires, for a writer that died between the two writes.
 */
final class SubscriptionStore {
  private static final Pattern ID = Pattern.compile("sub_[0-9a-f]{24}");
  private static final String REVISION = "revision";
  private static final long COPY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Shelf<StoredSubscription> shelf;
  private final Shelf<String> meta;
  private volatile Optional<Copy> copy = Optional.empty();

  SubscriptionStore(Errand errand) {
    shelf = new Shelf<>(errand, "subscriptions", StoredSubscription.class);
    meta = new Shelf<>(errand, "meta", String.class);
  }

  static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  Optional<StoredSubscription> get(String id) {
    return isId(id) ? shelf.get(id) : Optional.empty();
  }

  /** Reflects every change that has returned, in any process. */
  List<StoredSubscription> all() {
    Optional<String> revision = meta.get(REVISION);
    long now = System.nanoTime();
    Optional<Copy> fresh =
        copy.filter(kept -> kept.revision.equals(revision) && now - kept.readAt < COPY_NANOS);
    if (fresh.isPresent()) {
      return fresh.get().all;
    }
    List<StoredSubscription> all = List.copyOf(shelf.list());
    copy = Optional.of(new Copy(revision, now, all));
    return all;
  }

  void add(StoredSubscription subscription) {
    shelf.update(subscription.id(), none -> Optional.of(subscription));
    changed();
  }

  /** The subscription after the change, unless there is none. */
  Optional<StoredSubscription> change(String id, UnaryOperator<StoredSubscription> change) {
    Optional<StoredSubscription> after =
        isId(id) ? shelf.update(id, now -> now.map(change)) : Optional.empty();
    if (after.isPresent()) {
      changed();
    }
    return after;
  }

  boolean remove(String id) {
    boolean found = isId(id) && shelf.delete(id);
    if (found) {
      changed();
    }
    return found;
  }

  private void changed() {
    meta.update(REVISION, old -> Optional.of(Ids.next("")));
  }

  private record Copy(Optional<String> revision, long readAt, List<StoredSubscription> all) {}
}
