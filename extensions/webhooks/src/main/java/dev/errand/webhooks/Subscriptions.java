package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Text;
import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The subscriptions of a namespace, which are stored on its backend. A change applies to the next
 * publish and the next attempt in every process, also for deliveries that are waiting.
 *
 * <p>A method that changes a subscription throws {@link NoSuchElementException} if there is none
 * with the id.
 */
public final class Subscriptions {
  private static final Logger LOG = LoggerFactory.getLogger(Subscriptions.class);

  private final SubscriptionStore store;
  private final AttemptLog log;
  private final WebhookSettings settings;

  Subscriptions(SubscriptionStore store, AttemptLog log, WebhookSettings settings) {
    this.store = store;
    this.log = log;
    this.settings = settings;
  }

  /** Adds a subscription with a new random secret. It gets the events published from now on. */
  public IssuedSecret add(Endpoint endpoint) {
    return add(endpoint, Signer.newSecret());
  }

  /**
   * Adds a subscription with this secret. A short secret gets a {@linkplain IssuedSecret#warning
   * warning}.
   *
   * @throws IllegalArgumentException if the secret does not suit the endpoint's {@link Signing}
   */
  public IssuedSecret add(Endpoint endpoint, String secret) {
    Instant now = settings.now();
    StoredSubscription created =
        requireValidSecrets(StoredSubscription.of(Ids.next("sub_"), endpoint, secret, now));
    store.add(created);
    return issue(created.view(now), secret);
  }

  /** Returns all subscriptions, oldest first. */
  public List<WebhookSubscription> list() {
    Instant now = settings.now();
    return store.all().stream()
        .sorted(Comparator.comparing(StoredSubscription::createdAt))
        .map(each -> each.view(now))
        .toList();
  }

  /** Returns the subscription with this id, if there is one. */
  public Optional<WebhookSubscription> get(String id) {
    return store.get(id).map(found -> found.view(settings.now()));
  }

  /**
   * Changes the URL, the patterns or the signing, atomically. A new URL starts the count of
   * failures from zero.
   *
   * @param change may be called more than once
   * @throws IllegalArgumentException if a secret does not suit the new signing
   */
  public WebhookSubscription change(String id, UnaryOperator<Endpoint> change) {
    boolean[] moved = {false};
    WebhookSubscription changed =
        edit(
            id,
            now -> {
              Endpoint next = change.apply(now.endpoint());
              moved[0] = !next.url().equals(now.url());
              return requireValidSecrets(now.withEndpoint(next));
            });
    if (moved[0]) {
      log.resetFailures(id);
    }
    return changed;
  }

  /**
   * Disables a subscription. It never gets the events that are published while it is disabled, even
   * if it had been disabled for failing before. Its waiting deliveries become dead letters, which
   * {@link Webhooks#replay} sends once the subscription is enabled again.
   */
  public WebhookSubscription disable(String id) {
    return edit(
        id, now -> now.disabled() == Disabled.GONE ? now : now.withDisabled(Disabled.BY_REQUEST));
  }

  /** Enables a subscription, and resets its count of consecutive failures. */
  public WebhookSubscription enable(String id) {
    log.resetFailures(id);
    return edit(id, now -> now.withDisabled(null));
  }

  /** As {@link #rotate(String, String)}, with a new random secret. */
  public IssuedSecret rotate(String id) {
    return rotate(id, Signer.newSecret());
  }

  /**
   * Gives a subscription a new secret. For {@linkplain WebhookSettings#withRotationPeriod 24
   * hours}, deliveries also carry a signature made with the old secret. Up to 10 old secrets are
   * valid at once.
   *
   * @throws IllegalArgumentException if the secret does not suit the endpoint's {@link Signing}
   */
  public IssuedSecret rotate(String id, String secret) {
    requireNonNull(secret, "secret");
    Instant until = settings.now().plus(settings.rotationPeriod());
    return issue(edit(id, now -> requireValidSecrets(now.rotated(secret, until))), secret);
  }

  /** Ends a rotation now: deliveries are signed with the newest secret alone. */
  public WebhookSubscription revokeOldSecrets(String id) {
    return edit(id, now -> now.asOf(Instant.MAX));
  }

  /**
   * Deletes a subscription and its secrets. Its waiting deliveries are cancelled as they come due,
   * and its attempts stay in the log until they expire.
   *
   * @return false if there was none with this id
   */
  public boolean remove(String id) {
    return store.remove(id);
  }

  static NoSuchElementException missing(String id) {
    return new NoSuchElementException("No subscription has the id " + Text.quote(id) + ".");
  }

  private static IssuedSecret issue(WebhookSubscription subscription, String secret) {
    IssuedSecret issued = new IssuedSecret(subscription, secret);
    issued
        .warning()
        .ifPresent(warning -> LOG.warn("Subscription {}: {}", subscription.id(), warning));
    return issued;
  }

  private WebhookSubscription edit(String id, UnaryOperator<StoredSubscription> change) {
    Instant now = settings.now();
    return store
        .change(id, stored -> change.apply(stored.asOf(now)))
        .orElseThrow(() -> missing(id))
        .view(now);
  }

  private StoredSubscription requireValidSecrets(StoredSubscription subscription) {
    subscription.signers(settings.now());
    return subscription;
  }
}
