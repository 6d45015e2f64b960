package dev.errand.redis.internal;

import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import java.util.Set;

/** Opens the four Redis schemes. */
public final class RedisProvider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("redis", "rediss", "redis-sentinel", "redis-cluster");
  }

  @Override
  public Backend backend(String url) {
    return backendAt(RedisUrl.parse(url));
  }

  /** Opens no connection until a store is opened. */
  public static Backend backendAt(RedisUrl url) {
    return settings -> new RedisStore(Namespace.open(url, settings));
  }
}
