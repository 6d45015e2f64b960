package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.util.List;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * Where events go, which ones, and how they are signed. Immutable: each {@code with} method returns
 * a new endpoint, and throws {@link IllegalArgumentException} for a bad value.
 */
public final class Endpoint {
  private static final int MAX_URL_LENGTH = 2048;
  private static final int MAX_PATTERNS = 100;

  private final String url;
  private final List<String> events;
  private final Signing signing;

  private Endpoint(String url, List<String> events, Signing signing) {
    this.url = url;
    this.events = events;
    this.signing = signing;
  }

  /**
   * An endpoint with {@link Signing#STANDARD} signatures.
   *
   * @param url an http or https URL with no login in it
   * @param events 1 to 100 patterns, in which {@code *} stands for any text: {@code order.*}
   *     selects {@code order.paid} and {@code order.item.added}. Types that start with {@code
   *     errand.} are selected only by patterns that do.
   */
  public static Endpoint of(String url, String... events) {
    return new Endpoint(checkUrl(url), checkEvents(List.of(events)), Signing.STANDARD);
  }

  /** Returns a copy with this URL. */
  public Endpoint withUrl(String newUrl) {
    return new Endpoint(checkUrl(newUrl), events, signing);
  }

  /** Returns a copy with these event patterns, in place of the current ones. */
  public Endpoint withEvents(String... newEvents) {
    return new Endpoint(url, checkEvents(List.of(newEvents)), signing);
  }

  /** Returns a copy whose deliveries are signed in this way. */
  public Endpoint withSigning(Signing newSigning) {
    return new Endpoint(url, events, requireNonNull(newSigning, "signing"));
  }

  /** The URL that deliveries are posted to: normalized, and without a fragment. */
  public String url() {
    return url;
  }

  /** The patterns that select event types. */
  public List<String> events() {
    return events;
  }

  /** How deliveries are signed. */
  public Signing signing() {
    return signing;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Endpoint that
        && url.equals(that.url)
        && events.equals(that.events)
        && signing == that.signing;
  }

  @Override
  public int hashCode() {
    return List.of(url, events, signing).hashCode();
  }

  /** Leaves out the path and the query, which can hold a token. */
  @Override
  public String toString() {
    return "Endpoint[" + HttpUrl.get(url).host() + ", " + events + ", " + signing + "]";
  }

  /** No message quotes the URL, as it may hold a password. */
  private static String checkUrl(String url) {
    boolean plain = requireNonNull(url, "url").matches("(?i)https?://[^/\\s][^\\p{Cntrl}\\\\]*");
    HttpUrl parsed = plain ? HttpUrl.parse(url) : null;
    if (parsed == null) {
      throw new IllegalArgumentException(
          "The endpoint's URL is not an http or https URL, such as https://example.com/hooks.");
    }
    if (!parsed.username().isEmpty() || !parsed.password().isEmpty()) {
      throw new IllegalArgumentException(
          "The endpoint's URL holds a login, which would not be sent. Take it out: the signature"
              + " tells the receiver who is calling.");
    }
    String requested = parsed.newBuilder().fragment(null).toString();
    Checks.between("length of the endpoint's URL", requested.length(), 1, MAX_URL_LENGTH);
    return requested;
  }

  private static List<String> checkEvents(List<String> events) {
    Checks.between("number of event patterns", events.size(), 1, MAX_PATTERNS);
    events.forEach(EventTypes::checkPattern);
    return events.stream().distinct().toList();
  }
}
