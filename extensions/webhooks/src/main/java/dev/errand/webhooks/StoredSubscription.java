package dev.errand.webhooks;

import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A subscription's stored document. The component names are stored as JSON.
 *
 * @param retired the secrets before the last rotations, newest first
 */
record StoredSubscription(
    String id,
    String url,
    List<String> events,
    Signing signing,
    String secret,
    List<Retired> retired,
    Instant createdAt,
    @Nullable Disabled disabled) {
  /** Bounds the signature header. */
  private static final int MAX_RETIRED_SECRETS = 10;

  static StoredSubscription of(String id, Endpoint to, String secret, Instant now) {
    return new StoredSubscription(
        id, to.url(), to.events(), to.signing(), secret, List.of(), now, null);
  }

  Endpoint endpoint() {
    return Endpoint.of(url, events.toArray(String[]::new)).withSigning(signing);
  }

  boolean selects(String type) {
    return events.stream().anyMatch(each -> EventTypes.matches(each, type));
  }

  /**
   * A signer for each secret that is valid now, the newest first.
   *
   * @throws IllegalArgumentException if a secret does not suit the signing
   */
  List<Signer> signers(Instant now) {
    return Stream.concat(Stream.of(secret), valid(now).map(Retired::secret))
        .map(each -> new Signer(signing, each))
        .toList();
  }

  StoredSubscription withEndpoint(Endpoint next) {
    return new StoredSubscription(
        id, next.url(), next.events(), next.signing(), secret, retired, createdAt, disabled);
  }

  StoredSubscription withDisabled(@Nullable Disabled why) {
    return new StoredSubscription(id, url, events, signing, secret, retired, createdAt, why);
  }

  /** Rotating to the secret in use changes nothing, so a rotation is safe to repeat. */
  StoredSubscription rotated(String next, Instant oldValidUntil) {
    if (next.equals(secret)) {
      return this;
    }
    List<Retired> old =
        Stream.concat(Stream.of(new Retired(secret, oldValidUntil)), retired.stream())
            .filter(each -> !each.secret.equals(next))
            .limit(MAX_RETIRED_SECRETS)
            .toList();
    return new StoredSubscription(id, url, events, signing, next, old, createdAt, disabled);
  }

  /** Without the old secrets that have expired by this time. */
  StoredSubscription asOf(Instant time) {
    return new StoredSubscription(
        id, url, events, signing, secret, valid(time).toList(), createdAt, disabled);
  }

  WebhookSubscription view(Instant now) {
    return new View(
        id,
        endpoint(),
        createdAt,
        Optional.ofNullable(disabled),
        valid(now).map(Retired::until).max(Comparator.naturalOrder()));
  }

  @Override
  public String toString() {
    return id;
  }

  private Stream<Retired> valid(Instant now) {
    return retired.stream().filter(each -> each.until.isAfter(now));
  }

  record Retired(String secret, Instant until) {}

  private record View(
      String id,
      Endpoint endpoint,
      Instant createdAt,
      Optional<Disabled> disabled,
      Optional<Instant> oldSecretValidUntil)
      implements WebhookSubscription {}
}
