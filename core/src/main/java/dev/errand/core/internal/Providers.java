package dev.errand.core.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import dev.errand.spi.Broker;
import dev.errand.spi.BrokerProvider;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the backend for a URL. No message repeats the URL, which may hold a password. */
public final class Providers {
  private static final Pattern SCHEME =
      Pattern.compile("(jdbc(?=:)|[a-z][a-z0-9+.-]{0,30}(?=://))", Pattern.CASE_INSENSITIVE);

  /** A class of each backend's module, which shows that the module is on the class path. */
  private static final Map<String, String> MODULE_CLASSES =
      Map.of(
          "memory", "dev/errand/memory/MemoryModule.class",
          "redis", "dev/errand/redis/RedisModule.class",
          "rabbitmq", "dev/errand/rabbitmq/RabbitMqModule.class",
          "jdbc", "dev/errand/jdbc/JdbcStore.class");

  private Providers() {}

  /** The plain transport of the URL's scheme, if the scheme is that of one. */
  public static Optional<Broker> broker(String url) {
    String scheme = scheme(url);
    return all(BrokerProvider.class)
        .filter(provider -> provider.schemes().contains(scheme))
        .findFirst()
        .map(provider -> provider.broker(url.strip()));
  }

  /** Asks the provider of the URL's scheme. */
  public static Backend backend(String url) {
    return find(url)
        .orElseThrow(() -> missing("backend", url, Stream.concat(storeSchemes(), brokerSchemes())));
  }

  /** As {@link #backend}, for a URL that was given as a store. */
  public static Backend store(String url) {
    String scheme = scheme(url);
    if (brokerSchemes().anyMatch(scheme::equals)) {
      throw new IllegalArgumentException(
          "The scheme \"%s\" is that of a transport, which keeps no state. Give it as the URL, and a jdbc: URL as the store."
              .formatted(scheme));
    }
    return find(url).orElseThrow(() -> missing("store", url, storeSchemes()));
  }

  private static Optional<Backend> find(String url) {
    String scheme = scheme(url);
    return all(BackendProvider.class)
        .filter(provider -> provider.schemes().contains(scheme))
        .findFirst()
        .map(provider -> provider.backend(url.strip()));
  }

  private static Stream<String> storeSchemes() {
    return all(BackendProvider.class).flatMap(provider -> provider.schemes().stream());
  }

  private static Stream<String> brokerSchemes() {
    return all(BrokerProvider.class).flatMap(provider -> provider.schemes().stream());
  }

  private static <T> Stream<T> all(Class<T> type) {
    return loaders()
        .flatMap(loader -> ServiceLoader.load(type, loader).stream())
        .map(ServiceLoader.Provider::get);
  }

  private static Stream<ClassLoader> loaders() {
    return Stream.of(
            Thread.currentThread().getContextClassLoader(), Providers.class.getClassLoader())
        .filter(Objects::nonNull);
  }

  private static IllegalArgumentException missing(String what, String url, Stream<String> schemes) {
    String scheme = scheme(url);
    List<String> present = schemes.distinct().sorted().toList();
    return new IllegalArgumentException(
        "No %s has the scheme \"%s\". The schemes present are: %s.%s"
            .formatted(
                what,
                scheme,
                present.isEmpty() ? "none" : String.join(", ", present),
                advice(scheme)));
  }

  private static String scheme(String url) {
    Matcher scheme = SCHEME.matcher(requireNonNull(url, "url").strip());
    if (!scheme.lookingAt()) {
      throw new IllegalArgumentException(
          "The URL has no scheme. Write it as in memory:// or redis://localhost:6379.");
    }
    return scheme.group().toLowerCase(Locale.ROOT);
  }

  private static String advice(String scheme) {
    if (List.of("postgres", "postgresql", "mysql", "mariadb").contains(scheme)) {
      return " Write a database's URL as JDBC does: jdbc:%s://host/database?user=name."
          .formatted(scheme.startsWith("p") ? "postgresql" : scheme);
    }
    String artifact =
        switch (scheme) {
          case "memory" -> "transport-memory";
          case "redis", "rediss", "redis-sentinel", "redis-cluster" -> "transport-redis";
          case "amqp", "amqps" -> "transport-rabbitmq";
          case "jdbc" -> "store-jdbc";
          default -> "";
        };
    if (artifact.isEmpty()) {
      return "";
    }
    String module = artifact.substring(artifact.indexOf('-') + 1);
    boolean present =
        loaders()
            .anyMatch(
                loader -> loader.getResource(requireNonNull(MODULE_CLASSES.get(module))) != null);
    return present
        ? " The module errand-%s is there, but its file in META-INF/services is not. A fat jar must merge those files, as Maven Shade's ServicesResourceTransformer and Gradle Shadow's mergeServiceFiles() do."
            .formatted(artifact)
        : " It needs dev.errand:errand-" + artifact + ".";
  }
}
