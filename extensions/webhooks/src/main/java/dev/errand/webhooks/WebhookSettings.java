package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.errand.Retry;
import dev.errand.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How webhooks are published and delivered. Immutable: each {@code with} method returns new
 * settings, and throws {@link IllegalArgumentException} for a bad value. Settings are not stored,
 * so give every process the same ones.
 */
public final class WebhookSettings {
  /**
   * The environment variable that {@link #defaults} reads: entries as for {@link #withAllowed},
   * separated by commas.
   */
  public static final String ALLOW_VARIABLE = "ERRAND_WEBHOOKS_ALLOW";

  private final Values values;

  private WebhookSettings(Values values) {
    this.values = values;
  }

  /**
   * The defaults, with the addresses that {@value #ALLOW_VARIABLE} lists allowed.
   *
   * @throws IllegalArgumentException if the variable cannot be read as such a list
   */
  public static WebhookSettings defaults() {
    String listed = System.getenv(ALLOW_VARIABLE);
    return new WebhookSettings(new Values()).withAllowed(listed == null ? "" : listed);
  }

  /**
   * Sets which loopback, private and link-local addresses deliveries may go to, in place of those
   * in {@value #ALLOW_VARIABLE}.
   *
   * @param entries addresses ({@code 127.0.0.1}), ranges ({@code 10.1.0.0/16}) and host names,
   *     which are allowed whatever they resolve to; one string may hold several, with commas
   */
  public WebhookSettings withAllowed(String... entries) {
    return with(next -> next.guard = AddressGuard.allowing(List.of(entries)));
  }

  /**
   * Sets the retry policy. The default is 24 attempts over about three days: the delay doubles from
   * 5 seconds up to 6 hours, with a jitter of a fifth.
   */
  public WebhookSettings withRetry(Retry retry) {
    return with(next -> next.retry = requireNonNull(retry, "retry"));
  }

  /** Sets the longest delay that a {@code Retry-After} header gets. The default is 1 hour. */
  public WebhookSettings withLongestRetryAfter(Duration delay) {
    return with(next -> next.longestRetryAfter = Checks.notNegative("longest Retry-After", delay));
  }

  /**
   * Sets how long an attempt may take, from looking up the host to the end of the reply's body. The
   * default is 30 seconds.
   */
  public WebhookSettings withTimeout(Duration timeout) {
    return with(next -> next.timeout = Checks.positive("timeout", timeout));
  }

  /**
   * Sets how much of a reply's body is read before the connection is closed. The default is 64 KiB.
   * Framing, such as that of chunks and of TLS, may take 20 KiB more from the socket.
   */
  public WebhookSettings withReplyLimit(int bytes) {
    return with(next -> next.replyLimit = Checks.between("reply limit", bytes, 0, 8 << 20));
  }

  /**
   * Sets how many consecutive failed attempts disable a subscription. They do so however quickly
   * they happen, unless {@link #withFailurePeriod} is set too. The default is 50 failures that span
   * at least a day.
   */
  public WebhookSettings withFailureLimit(int attempts) {
    return with(next -> next.failureLimit = Checks.atLeastOne("failure limit", attempts));
  }

  /**
   * Sets how long every attempt must have failed before a subscription is disabled. It must also
   * have reached the {@linkplain #withFailureLimit failure limit}. The default is 24 hours, or zero
   * once that limit is set.
   */
  public WebhookSettings withFailurePeriod(Duration period) {
    return with(next -> next.failurePeriod = Checks.notNegative("failure period", period));
  }

  /**
   * Sets whether a subscription that was disabled for {@linkplain
   * WebhookSubscription.Disabled#FAILING failing} gets new events as dead letters, which {@link
   * Webhooks#replay} sends later. Otherwise it never gets those events. The default is true. The
   * publisher's setting applies.
   */
  public WebhookSettings withEventsKeptWhileFailing(boolean kept) {
    return with(next -> next.eventsKeptWhileFailing = kept);
  }

  /**
   * Sets how many attempts one subscription may have at once, across all workers, and so how many
   * threads a slow endpoint can hold. The default is 4. The publisher's setting applies.
   */
  public WebhookSettings withEndpointConcurrency(int attempts) {
    return with(next -> next.concurrency = Checks.atLeastOne("endpoint concurrency", attempts));
  }

  /**
   * Sets for how long after a delivery ends an event with the same id is a duplicate. The run is
   * retained for that long. The default is 24 hours. The publisher's setting applies.
   */
  public WebhookSettings withUniqueFor(Duration period) {
    return with(next -> next.uniqueFor = Checks.notNegative("uniqueFor period", period));
  }

  /** Sets how long an old secret stays valid after a rotation. The default is 24 hours. */
  public WebhookSettings withRotationPeriod(Duration period) {
    return with(next -> next.rotationPeriod = Checks.notNegative("rotation period", period));
  }

  /** Sets how long an attempt stays in the log. The default is 30 days. */
  public WebhookSettings withLogPeriod(Duration period) {
    return with(next -> next.logPeriod = Checks.positive("log period", period));
  }

  /**
   * Sets about how many attempts the log keeps for one subscription, before the oldest are deleted
   * early. The default is 100,000.
   */
  public WebhookSettings withLogLimit(int attempts) {
    return with(next -> next.logLimit = Checks.atLeastOne("log limit", attempts));
  }

  /** Sets the clock of timestamps, rotations and the log, for a test. */
  public WebhookSettings withClock(InstantSource clock) {
    return with(next -> next.clock = requireNonNull(clock, "clock"));
  }

  /**
   * Whether deliveries to this endpoint are sure to be refused, as its host is {@code localhost} or
   * an address that is not allowed. No name is looked up, so false promises nothing: each
   * connection is checked when it is made.
   */
  public boolean refuses(Endpoint endpoint) {
    return values.guard.refusesUrl(endpoint.url());
  }

  AddressGuard guard() {
    return values.guard;
  }

  Retry retry() {
    return values.retry;
  }

  Duration longestRetryAfter() {
    return values.longestRetryAfter;
  }

  Duration timeout() {
    return values.timeout;
  }

  int replyLimit() {
    return values.replyLimit;
  }

  int failureLimit() {
    return requireNonNullElse(values.failureLimit, 50);
  }

  Duration failurePeriod() {
    return requireNonNullElse(
        values.failurePeriod, values.failureLimit == null ? Duration.ofDays(1) : Duration.ZERO);
  }

  boolean eventsKeptWhileFailing() {
    return values.eventsKeptWhileFailing;
  }

  int endpointConcurrency() {
    return values.concurrency;
  }

  Duration uniqueFor() {
    return values.uniqueFor;
  }

  Duration rotationPeriod() {
    return values.rotationPeriod;
  }

  Duration logPeriod() {
    return values.logPeriod;
  }

  int logLimit() {
    return values.logLimit;
  }

  Instant now() {
    return values.clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  private WebhookSettings with(Consumer<Values> change) {
    Values next = values.copy();
    change.accept(next);
    return new WebhookSettings(next);
  }

  /** Mutable, but changed only before a final field publishes it, so settings are thread-safe. */
  private static final class Values {
    AddressGuard guard = AddressGuard.allowing(List.of());
    Retry retry =
        Retry.exponential(Duration.ofSeconds(5), Duration.ofHours(6)).attempts(24).jitter(0.2);
    Duration longestRetryAfter = Duration.ofHours(1);
    Duration timeout = Duration.ofSeconds(30);
    int replyLimit = 64 << 10;
    @Nullable Integer failureLimit;
    @Nullable Duration failurePeriod;
    boolean eventsKeptWhileFailing = true;
    int concurrency = 4;
    Duration uniqueFor = Duration.ofDays(1);
    Duration rotationPeriod = Duration.ofDays(1);
    Duration logPeriod = Duration.ofDays(30);
    int logLimit = 100_000;
    InstantSource clock = InstantSource.system();

    Values copy() {
      Values copy = new Values();
      copy.guard = guard;
      copy.retry = retry;
      copy.longestRetryAfter = longestRetryAfter;
      copy.timeout = timeout;
      copy.replyLimit = replyLimit;
      copy.failureLimit = failureLimit;
      copy.failurePeriod = failurePeriod;
      copy.eventsKeptWhileFailing = eventsKeptWhileFailing;
      copy.concurrency = concurrency;
      copy.uniqueFor = uniqueFor;
      copy.rotationPeriod = rotationPeriod;
      copy.logPeriod = logPeriod;
      copy.logLimit = logLimit;
      copy.clock = clock;
      return copy;
    }
  }
}
