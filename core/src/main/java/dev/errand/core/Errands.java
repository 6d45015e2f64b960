package dev.errand.core;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.Admin;
import dev.errand.AttemptMiddleware;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.RunListener;
import dev.errand.SubmitMiddleware;
import dev.errand.admin.Measurements;
import dev.errand.core.internal.Client;
import dev.errand.core.internal.ComposedBackend;
import dev.errand.core.internal.Providers;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.engine.HistoryArchiver;
import dev.errand.core.internal.observe.Extensions;
import dev.errand.internal.Checks;
import dev.errand.internal.TestHarness;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.Database;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Creates {@link Errand} clients. Use {@link #connect} for the default settings, or {@link
 * #builder} to change them.
 *
 * <pre>{@code
 * Errand errand = Errands.builder().url("redis://localhost:6379").namespace("billing").connect();
 * }</pre>
 */
public final class Errands {
  private Errands() {}

  /**
   * Connects to the backend at this URL, in the namespace {@code default} and with the default
   * settings. Close the client when the application stops.
   *
   * @throws IllegalArgumentException if the URL is malformed, or no module on the class path
   *     supports its scheme
   * @throws BackendException if the server is down, too old or refuses the login
   */
  public static Errand connect(String url) {
    return builder().url(url).connect();
  }

  /** Returns a new builder with the default settings. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Combines a plain transport and a store into one backend, as {@link Builder#broker} with {@link
   * Builder#store(Backend)} does. This lets the contract suite run on the pair. Nothing is
   * connected yet.
   */
  public static Backend paired(Broker broker, Backend store) {
    return ComposedBackend.of(
        null, requireNonNull(broker, "broker"), requireNonNull(store, "store"));
  }

  /**
   * Returns a supplier of the client's current metrics, for an exporter. The supplier never
   * contacts the backend. A client with no registry and no listener counts its own cancels and
   * replays only from this call on, since counting them costs a read.
   *
   * @throws IllegalArgumentException if the client was not created by this class or by the Guice
   *     module
   */
  public static Supplier<Measurements> measurements(Errand errand) {
    if (errand instanceof Client client) {
      return client.measurements();
    }
    throw new IllegalArgumentException(
        "A %s has no measurements. Pass the Errand that Errands.connect or Guice gave."
            .formatted(errand.getClass().getName()));
  }

  /** Configures and opens an {@link Errand}. Not safe to share between threads. */
  public static final class Builder {
    private static final Duration MIN_RETENTION = Duration.ofMinutes(1);

    private final List<RunListener> listeners = new ArrayList<>();
    private final List<SubmitMiddleware> aroundSubmit = new ArrayList<>();
    private final List<AttemptMiddleware> aroundAttempt = new ArrayList<>();
    private final List<Consumer<? super ObjectMapper>> mapperCustomizers = new ArrayList<>();
    private @Nullable Backend backend;
    private @Nullable Broker broker;
    private @Nullable Backend store;
    private String namespace = "default";
    private @Nullable Duration retention;
    private Duration deadLetterRetention = Duration.ZERO;
    private Duration historyRetention = Duration.ofDays(7);
    private @Nullable ObjectMapper mapper;
    private @Nullable MetricRegistry metrics;
    private @Nullable TimeSource time;

    private Builder() {}

    /**
     * Selects the backend by URL, such as {@code memory://} or {@code redis://localhost:6379}. A
     * plain transport, such as {@code amqp://localhost}, keeps no state: give it a {@link
     * #store(String)} as well to get results, keys, limits and the other {@linkplain
     * dev.errand.Feature features}.
     *
     * @throws IllegalArgumentException if the URL is malformed, or no module on the class path
     *     supports its scheme
     */
    public Builder url(String url) {
      return Providers.broker(url)
          .map(this::broker)
          .orElseGet(() -> backend(Providers.backend(url)));
    }

    /** Selects a backend object, in place of any URL, backend or broker set before. */
    public Builder backend(Backend newBackend) {
      backend = requireNonNull(newBackend, "backend");
      this.broker = null;
      return this;
    }

    /** Selects a plain transport, in place of any URL, backend or broker set before. */
    public Builder broker(Broker newBroker) {
      broker = requireNonNull(newBroker, "broker");
      this.backend = null;
      return this;
    }

    /**
     * Adds a store by URL, usually a {@code jdbc:} URL. Its role depends on the {@link #url}:
     *
     * <ul>
     *   <li>Beside a backend that keeps its own state, such as Redis, it must be a database, and
     *       keeps the history of ended runs.
     *   <li>Beside a plain transport, it keeps the state, and also the history if it is a database.
     *       Any backend that keeps state will do.
     *   <li>With no URL, it is the whole backend.
     * </ul>
     *
     * @throws IllegalArgumentException if the URL is malformed, or no module on the class path can
     *     open it as a store
     */
    public Builder store(String url) {
      return store(Providers.store(url));
    }

    /** As {@link #store(String)}, with a backend object in place of a URL. */
    public Builder store(Backend newStore) {
      store = requireNonNull(newStore, "store");
      return this;
    }

    /**
     * Sets the namespace, which separates this application from others on the same server. The
     * default is {@code default}.
     *
     * @throws IllegalArgumentException if the name is blank, has more than 100 characters, or
     *     contains a control character
     */
    public Builder namespace(String name) {
      namespace = Checks.name("namespace", name);
      return this;
    }

    /**
     * Sets how long a succeeded or cancelled run stays readable. It applies to the runs that this
     * client and its workers end. The default is one hour, and a period under a minute counts as a
     * minute.
     *
     * @throws IllegalArgumentException if the period is negative
     */
    public Builder retention(Duration period) {
      this.retention = atLeastAMinute("retention", period);
      return this;
    }

    /**
     * Sets how long a dead letter is kept. It applies to the runs that fail on this client's
     * workers. By default a dead letter is kept until it is replayed or purged. A period under a
     * minute, including zero, counts as a minute.
     *
     * @throws IllegalArgumentException if the period is negative
     */
    public Builder deadLetterRetention(Duration period) {
      this.deadLetterRetention = atLeastAMinute("dead letter retention", period);
      return this;
    }

    /**
     * Sets how long ended runs stay in the {@linkplain Admin#history history}, which needs a
     * database. The default is 7 days. Zero turns the history off for this client.
     *
     * @throws IllegalArgumentException if the period is negative
     */
    public Builder historyRetention(Duration period) {
      this.historyRetention = Checks.notNegative("history retention", period);
      return this;
    }

    /**
     * Replaces Errand's mapper for payloads and results with a copy of this one. The copy ignores
     * unknown fields, has default typing turned off, and keeps Errand's limits on size and nesting.
     * It lacks Errand's own modules and settings, such as those that preserve time zones. To keep
     * those and add your own, use {@link #customizeMapper} instead.
     */
    public Builder objectMapper(ObjectMapper objectMapper) {
      mapper = requireNonNull(objectMapper, "mapper");
      return this;
    }

    /**
     * Adds a function that changes the mapper for payloads and results, for example to register a
     * module. {@link #connect} calls the customizers in the order added, with Errand's mapper or
     * with the copy of the one given to {@link #objectMapper}. The mapper still ignores unknown
     * fields, has default typing turned off, and keeps Errand's limits on size and nesting.
     */
    public Builder customizeMapper(Consumer<? super ObjectMapper> customizer) {
      mapperCustomizers.add(requireNonNull(customizer, "customizer"));
      return this;
    }

    /**
     * Records metrics in this Dropwizard registry, under names that start with {@code errand.}. By
     * default no registry is used.
     */
    public Builder metrics(MetricRegistry registry) {
      this.metrics = requireNonNull(registry, "registry");
      return this;
    }

    /**
     * Adds a listener for the events of this client and its workers. Listeners are called in the
     * order added.
     */
    public Builder listener(RunListener listener) {
      listeners.add(requireNonNull(listener, "listener"));
      return this;
    }

    /** Adds middleware around each submit. It runs inside any that was added before. */
    public Builder aroundSubmit(SubmitMiddleware middleware) {
      aroundSubmit.add(requireNonNull(middleware, "middleware"));
      return this;
    }

    /** Adds middleware around each attempt. It runs inside any that was added before. */
    public Builder aroundAttempt(AttemptMiddleware middleware) {
      aroundAttempt.add(requireNonNull(middleware, "middleware"));
      return this;
    }

    /**
     * Replaces the backend's clock and the engine's timers, so that a test can move time. By
     * default real time is used.
     */
    public Builder timeSource(TimeSource source) {
      time = requireNonNull(source, "time");
      return this;
    }

    /**
     * Connects to the backend, and returns the client. Close the client when the application stops.
     *
     * @throws IllegalStateException if no backend was selected, or a backend that keeps its own
     *     state was given a store that is not a database
     * @throws BackendException if the server is down, too old or refuses the login
     */
    public Errand connect() {
      ComposedBackend chosen = ComposedBackend.of(backend, broker, store);
      TestHarness harness = time instanceof TestHarness given ? given : null;
      Duration defaultRetention = harness == null ? Duration.ofHours(1) : TestHarness.CENTURY;
      Json json = new Json(mapper, mapperCustomizers);
      Database history = historyRetention.isZero() ? null : chosen.history();
      StoreSettings settings =
          new StoreSettings(
              namespace,
              (retention == null ? defaultRetention : retention).toMillis(),
              deadLetterRetention.toMillis(),
              Optional.ofNullable(time),
              history != null);
      Extensions extensions =
          new Extensions(
              List.copyOf(listeners), List.copyOf(aroundSubmit), List.copyOf(aroundAttempt));
      TaskStore opened = chosen.open(settings);
      HistoryArchiver archiver =
          history == null
              ? null
              : new HistoryArchiver(
                  opened, () -> history.openHistory(settings), historyRetention.toMillis());
      Errand errand =
          new Client(
              new Engine(opened, chosen.features(), archiver, json, extensions, metrics, time));
      if (archiver != null && !chosen.lazy()) {
        try {
          archiver.results();
        } catch (RuntimeException e) {
          errand.close();
          throw e;
        }
      }
      if (harness != null) {
        harness.opened(errand, opened);
      }
      return errand;
    }

    private static Duration atLeastAMinute(String what, Duration period) {
      Duration checked = Checks.notNegative(what, period);
      return checked.compareTo(MIN_RETENTION) < 0 ? MIN_RETENTION : checked;
    }
  }
}
