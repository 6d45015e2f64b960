package dev.errand.redis;

import static java.util.Objects.requireNonNull;

import com.google.inject.AbstractModule;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import dev.errand.redis.internal.RedisProvider;
import dev.errand.spi.Backend;
import java.util.function.Supplier;

/** Binds the {@link Backend} to a Redis server, a Sentinel group or a Cluster. */
public final class RedisModule extends AbstractModule {
  private final Backend backend;

  /**
   * Checks the URL, and opens no connection.
   *
   * @param url such as {@code redis://localhost:6379}
   * @throws IllegalArgumentException if the URL is wrong; the message shows no password
   */
  public RedisModule(String url) {
    this.backend = new RedisProvider().backend(requireNonNull(url, "url"));
  }

  /**
   * As {@link RedisBackend#of}. For credentials that the injector provides, pass {@code
   * getProvider(RedisCredentials.class)::get} from the module that installs this one.
   *
   * @throws IllegalArgumentException if the URL is wrong, or has a login
   */
  public RedisModule(String url, Supplier<RedisCredentials> credentials) {
    this.backend = RedisBackend.of(url, credentials);
  }

  @Override
  protected void configure() {
    bind(Backend.class).toProvider((Provider<Backend>) () -> backend).in(Scopes.SINGLETON);
  }
}
