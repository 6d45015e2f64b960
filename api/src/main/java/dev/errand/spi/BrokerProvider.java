package dev.errand.spi;

import java.util.ServiceLoader;
import java.util.Set;

/**
 * Creates a {@link Broker} from a URL. Providers are found with {@link ServiceLoader}, and the
 * URL's scheme selects one.
 */
public interface BrokerProvider {
  /** Returns the URL schemes that this provider supports, in lower case and without the colon. */
  Set<String> schemes();

  /**
   * Validates the URL and returns its broker, without connecting.
   *
   * @throws IllegalArgumentException if the URL is malformed; the message must not contain a
   *     password
   */
  Broker broker(String url);
}
