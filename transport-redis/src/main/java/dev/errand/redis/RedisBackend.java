package dev.errand.redis;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import dev.errand.redis.internal.Login;
import dev.errand.redis.internal.RedisProvider;
import dev.errand.redis.internal.RedisUrl;
import dev.errand.spi.Backend;
import java.util.function.Supplier;

/** Makes a Redis backend with what a URL cannot hold. */
public final class RedisBackend {
  private RedisBackend() {}

  /**
   * A backend whose login can change, such as a token that expires. Making it opens no connection.
   *
   * @param url with no user and no password before the host
   * @param credentials asked before each connection to a master or a Cluster node, on Errand's
   *     threads, of which several may ask at once. It must bound its own waits. If it throws, that
   *     connection fails, and the next asks again. Sentinels get the URL's {@code sentinelUser} and
   *     {@code sentinelPassword}.
   * @throws IllegalArgumentException if the URL is wrong, or has a login; the message shows no
   *     password
   */
  public static Backend of(String url, Supplier<RedisCredentials> credentials) {
    requireNonNull(credentials, "credentials");
    return RedisProvider.backendAt(
        RedisUrl.parse(requireNonNull(url, "url")).withLogin(() -> ask(credentials)));
  }

  /**
   * A missing token library or an undeclared checked exception must not end the thread that
   * connects.
   */
  private static Login ask(Supplier<RedisCredentials> credentials) {
    try {
      RedisCredentials given = requireNonNull(credentials.get(), "it returned null");
      return new Login(given.user(), given.password());
    } catch (Exception | LinkageError e) {
      throw new BackendException(
          "Cannot log in to Redis: the supplier of credentials failed: "
              + Text.escape(e.toString()),
          e);
    }
  }
}
