package dev.errand.cli.internal.command;

import com.google.inject.Module;
import com.google.inject.Provider;
import com.google.inject.multibindings.Multibinder;
import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandCustomizer;
import dev.errand.internal.Checks;
import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import dev.errand.spi.Broker;
import dev.errand.spi.BrokerProvider;
import dev.errand.spi.Database;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every subcommand that reaches a backend, as a picocli mixin. */
public final class ConnectionOptions {
  /** What to tell someone who may have forgotten the URL. */
  public static final String MEMORY_WARNING =
      "The backend is memory://, which starts empty and ends with this process."
          + " Choose a server with --url or ERRAND_URL.";

  /** The variable that stands in for {@code --url}. */
  public static final String URL_VARIABLE = "ERRAND_URL";

  /** The variable that stands in for {@code --store}. */
  public static final String STORE_VARIABLE = "ERRAND_STORE";

  private static final String NAMESPACE_VARIABLE = "ERRAND_NAMESPACE";

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The transport. Default: $" + URL_VARIABLE + ", or memory://.")
  private @Nullable String url;

  @Option(
      names = "--store",
      paramLabel = "URL",
      description = "A separate store. Default: $" + STORE_VARIABLE + ", or none.")
  private @Nullable String store;

  @Option(
      names = "--namespace",
      paramLabel = "NAME",
      description = "The namespace. Default: $" + NAMESPACE_VARIABLE + ", or \"default\".")
  private @Nullable String namespace;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  /** Connects as the options say, or else as the environment does. */
  public Errand connect() {
    return builder().connect();
  }

  /** The same choices as Guice bindings, which override those of any backend's module. */
  public Module module() {
    builder();
    Broker broker = broker().orElse(null);
    Backend second = store().flatMap(ConnectionOptions::backend).orElse(null);
    Database database = second instanceof Database given ? given : null;
    Backend backend = backend(url()).orElse(database == null ? second : null);
    String name = namespace();
    return binder -> {
      binder.bind(Backend.class).toProvider((Provider<@Nullable Backend>) () -> backend);
      binder.bind(Broker.class).toProvider((Provider<@Nullable Broker>) () -> broker);
      binder.bind(Database.class).toProvider((Provider<@Nullable Database>) () -> database);
      Multibinder.newSetBinder(binder, ErrandCustomizer.class)
          .addBinding()
          .toInstance(errand -> errand.namespace(name));
    };
  }

  /** Whether the backend is one that no other process can reach. */
  public boolean isInMemory() {
    return url().strip().toLowerCase(Locale.ROOT).startsWith("memory:");
  }

  /** Whether the backend is a transport with no store. */
  public boolean isTransportAlone() {
    return store().isEmpty() && broker().isPresent();
  }

  /** The name of the namespace. */
  public String namespace() {
    return Checks.name(
        "namespace", setting(namespace, "--namespace", NAMESPACE_VARIABLE).orElse("default"));
  }

  /** Checks the URLs, and opens no connection. */
  private Errands.Builder builder() {
    Errands.Builder builder = Errands.builder().url(url()).namespace(namespace());
    store().ifPresent(builder::store);
    if (broker().isEmpty()
        && store()
            .flatMap(ConnectionOptions::backend)
            .filter(given -> !(given instanceof Database))
            .isPresent()) {
      throw new IllegalArgumentException(
          "The backend keeps its own state, so --store can only be a jdbc: URL, for the history.");
    }
    return builder;
  }

  private Optional<Broker> broker() {
    return provider(BrokerProvider.class, BrokerProvider::schemes, url())
        .map(provider -> provider.broker(url().strip()));
  }

  private static Optional<Backend> backend(String url) {
    return provider(BackendProvider.class, BackendProvider::schemes, url)
        .map(provider -> provider.backend(url.strip()));
  }

  private static <T> Optional<T> provider(
      Class<T> type, Function<T, Set<String>> schemes, String url) {
    String scheme = url.strip().split(":", 2)[0].toLowerCase(Locale.ROOT);
    return ServiceLoader.load(type).stream()
        .map(ServiceLoader.Provider::get)
        .filter(provider -> schemes.apply(provider).contains(scheme))
        .findFirst();
  }

  private String url() {
    return setting(url, "--url", URL_VARIABLE).orElse("memory://");
  }

  private Optional<String> store() {
    return setting(store, "--store", STORE_VARIABLE);
  }

  private Optional<String> setting(@Nullable String given, String option, String variable) {
    return Optional.ofNullable(given)
        .or(() -> ParentOptions.option(command, option))
        .or(() -> Optional.ofNullable(System.getenv(variable)).filter(value -> !value.isEmpty()));
  }
}
