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

/** Opens an {@link Errand}. */
public final class Errands {
  private Errands() {}

  /**
   * Connects to the default namespace, with the default settings.
   *
   * @throws IllegalArgumentException if the URL is wrong, or no module on the class path has its
   *     scheme
   * @throws BackendException if the server is down, too old or refuses the login
   */
  public static Errand connect(String url) {
    return builder().url(url).connect();
  }

  /** Begins to describe a connection. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * The backend that a plain transport and a store make together, as {@link Builder#broker} with
   * {@link Builder#store(Backend)} do. The contract suite can run on it.
   */
  public static Backend paired(Broker broker, Backend store) {
    return ComposedBackend.of(
        null, requireNonNull(broker, "broker"), requireNonNull(store, "store"));
  }

  /**
   * Gives the client's measurements whenever it is asked, and never asks the backend. A client with
   * no registry counts its own cancels and replays only from this call on, as that costs it a read.
   *
   * @throws IllegalArgumentException if the client did not come from this class or from Guice
   */
  public static Supplier<Measurements> measurements(Errand errand) {
    if (errand instanceof Client client) {
      return client.measurements();
    }
    throw new IllegalArgumentException(
        "A %s has no measurements. Pass the Errand that Errands.connect or Guice gave."
            .formatted(errand.getClass().getName()));
  }

  /** Describes a connection. Not safe to share between threads. */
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
     * Chooses the backend by a URL, such as {@code memory://} or {@code redis://localhost:6379}. A
     * plain transport, such as {@code amqp://localhost}, refuses what needs state unless it is
     * given a {@link #store(String)}.
     *
     * @throws IllegalArgumentException if the URL is wrong, or no module on the class path has its
     *     scheme
     */
    public Builder url(String url) {
      return Providers.broker(url)
          .map(this::broker)
          .orElseGet(() -> backend(Providers.backend(url)));
    }

    /** Chooses the backend without a URL. */
    public Builder backend(Backend newBackend) {
      backend = requireNonNull(newBackend, "backend");
      this.broker = null;
      return this;
    }

    /** Chooses a plain transport without a URL. */
    public Builder broker(Broker newBroker) {
      broker = requireNonNull(newBroker, "broker");
      this.backend = null;
      return this;
    }

    /**
     * Adds a database, which keeps the history of ended runs. To a plain transport it also gives
     * the state for every feature; there the URL can be that of any backend that owns state. With
     * no {@link #url}, it is the whole backend.
     *
     * @throws IllegalArgumentException if the URL is wrong, or no module on the class path can open
     *     it as a store
     */
    public Builder store(String url) {
      return store(Providers.store(url));
    }

    /** Chooses the store without a URL. */
    public Builder store(Backend newStore) {
      store = requireNonNull(newStore, "store");
      return this;
    }

    /** Separates this application from others on the server. The default is {@code default}. */
    public Builder namespace(String name) {
      namespace = Checks.name("namespace", name);
      return this;
    }

    /**
     * Sets how long a run stays after this client or its workers end it with a result or a cancel.
     * The default is an hour. A period under a minute counts as a minute.
     */
    public Builder retention(Duration period) {
      this.retention = atLeastAMinute("retention", period);
      return this;
    }

    /**
     * Sets how long a dead letter stays after this client's workers make it. By default it stays
     * until it is purged. A period under a minute counts as a minute.
     */
    public Builder deadLetterRetention(Duration period) {
      this.deadLetterRetention = atLeastAMinute("dead letter retention", period);
      return this;
    }

    /**
     * Sets how long ended runs stay in the {@linkplain Admin#history history}. The default is 7
     * days. With zero this client keeps none.
     */
    public Builder historyRetention(Duration period) {
      this.historyRetention = Checks.notNegative("history retention", period);
      return this;
    }

    /**
     * Writes and reads payloads and results with a copy of this mapper. The copy ignores unknown
     * fields, has no default typing, and keeps Errand's bounds. It lacks Errand's modules and
     * settings, such as those that keep a time's zone: to add to them, use {@link
     * #customizeMapper}.
     */
    public Builder objectMapper(ObjectMapper objectMapper) {
      mapper = requireNonNull(objectMapper, "mapper");
      return this;
    }

    /**
     * Changes the mapper for payloads and results, such as to register a module. On {@link
     * #connect}, each customizer in the order added is given Errand's mapper, or the copy of {@link
     * #objectMapper}'s. The result still ignores unknown fields, has no default typing, and keeps
     * Errand's bounds.
     */
    public Builder customizeMapper(Consumer<? super ObjectMapper> customizer) {
      mapperCustomizers.add(requireNonNull(customizer, "customizer"));
      return this;
    }

    /** Keeps metrics in this registry, under names that start with {@code errand.}. */
    public Builder metrics(MetricRegistry registry) {
      this.metrics = requireNonNull(registry, "registry");
      return this;
    }

    /** Adds a listener. */
    public Builder listener(RunListener listener) {
      listeners.add(requireNonNull(listener, "listener"));
      return this;
    }

    /** Adds middleware, inside that which was added before. */
    public Builder aroundSubmit(SubmitMiddleware middleware) {
      aroundSubmit.add(requireNonNull(middleware, "middleware"));
      return this;
    }

    /** Adds middleware, inside that which was added before. */
    public Builder aroundAttempt(AttemptMiddleware middleware) {
      aroundAttempt.add(requireNonNull(middleware, "middleware"));
      return this;
    }

    /** Replaces real time, for a test. */
    public Builder timeSource(TimeSource source) {
      time = requireNonNull(source, "time");
      return this;
    }

    /**
     * Connects.
     *
     * @throws IllegalStateException if no backend was chosen, or it cannot use the store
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
