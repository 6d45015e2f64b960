package dev.errand.guice;

import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.TypeLiteral;
import com.google.inject.name.Names;
import dev.errand.AttemptMiddleware;
import dev.errand.Errand;
import dev.errand.RunListener;
import dev.errand.SubmitMiddleware;
import dev.errand.core.Errands;
import dev.errand.core.internal.ComposedBackend;
import dev.errand.internal.BackendOverride;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.Database;
import dev.errand.spi.TimeSource;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds an {@link Errand} from the application's bindings, and leaves it to connect later. */
final class ErrandProvider implements Provider<Errand> {
  static final Key<Backend> BACKEND_OVERRIDE =
      Key.get(Backend.class, Names.named(BackendOverride.NAME));

  private final Injector injector;
  private final ErrandKeys errandKeys;

  ErrandProvider(Injector injector, ErrandKeys errandKeys) {
    this.injector = injector;
    this.errandKeys = errandKeys;
  }

  @Override
  public Errand get() {
    // The scope is outermost, so that the application's middleware shares it with the handler.
    Errands.Builder errand = Errands.builder().aroundAttempt(AttemptScope.INSTANCE);
    for (ErrandKeys each : new LinkedHashSet<>(List.of(new ErrandKeys(null), errandKeys))) {
      bound(each.key(ObjectMapper.class)).ifPresent(errand::objectMapper);
      bound(each.key(MetricRegistry.class)).ifPresent(errand::metrics);
      bound(each.key(TimeSource.class)).ifPresent(errand::timeSource);
    }
    shared(RunListener.class, new TypeLiteral<Set<RunListener>>() {}).forEach(errand::listener);
    shared(SubmitMiddleware.class, new TypeLiteral<Set<SubmitMiddleware>>() {})
        .forEach(errand::aroundSubmit);
    shared(AttemptMiddleware.class, new TypeLiteral<Set<AttemptMiddleware>>() {})
        .forEach(errand::aroundAttempt);
    all(errandKeys, ErrandCustomizer.class, new TypeLiteral<Set<ErrandCustomizer>>() {})
        .forEach(customizer -> customizer.customize(errand));
    ComposedBackend chosen = backend();
    Backend lazy = settings -> new LazyStore(() -> chosen.open(settings));
    return errand
        .backend(new ComposedBackend(lazy, chosen.features(), chosen.history(), true))
        .connect();
  }

  /** Whether anything is bound that could be the backend. It builds nothing. */
  boolean hasBackend() {
    return injectorBinding(errandKeys.key(Backend.class)) != null
        || injectorBinding(errandKeys.key(Broker.class)) != null
        || injectorBinding(errandKeys.key(Database.class)) != null;
  }

  /** A part that is bound to null is absent, which is how MemoryModule overrides it. */
  private ComposedBackend backend() {
    Backend override = errandKeys.name() == null ? null : bound(BACKEND_OVERRIDE).orElse(null);
    return override != null
        ? ComposedBackend.of(override, null, null)
        : ComposedBackend.of(
            bound(errandKeys.key(Backend.class)).orElse(null),
            bound(errandKeys.key(Broker.class)).orElse(null),
            bound(errandKeys.key(Database.class)).orElse(null));
  }

  private <T> Set<T> shared(Class<T> single, TypeLiteral<Set<T>> set) {
    Set<T> all = all(new ErrandKeys(null), single, set);
    if (errandKeys.name() != null) {
      all.addAll(all(errandKeys, single, set));
    }
    return all;
  }

  private <T> Set<T> all(ErrandKeys of, Class<T> single, TypeLiteral<Set<T>> set) {
    Set<T> all = new LinkedHashSet<>();
    bound(of.key(single)).ifPresent(all::add);
    bound(of.key(set)).ifPresent(all::addAll);
    return all;
  }

  private <T> Optional<T> bound(Key<T> key) {
    return Optional.ofNullable(injectorBinding(key)).map(level -> level.getInstance(key));
  }

  /**
   * Finds the injector, this one or an ancestor, with an explicit binding of the key. A
   * just-in-time binding does not count: whether it exists depends on what was requested before.
   */
  private @Nullable Injector injectorBinding(Key<?> key) {
    for (Injector level = injector; level != null; level = level.getParent()) {
      if (level.getBindings().containsKey(key)) {
        return level;
      }
    }
    return null;
  }
}
