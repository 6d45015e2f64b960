package dev.errand.guice;

import com.google.inject.Binder;
import com.google.inject.Inject;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.TypeLiteral;
import com.google.inject.name.Named;
import com.google.inject.name.Names;
import dev.errand.Errand;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.internal.Text;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The Guice keys of one of an injector's Errands. It also makes that Errand's bindings.
 *
 * @param name null for the one that {@link ErrandModule} itself binds
 */
record ErrandKeys(@Nullable String name) {
  /** No name has a control character, so this cannot be part of one. */
  private static final String SEPARATOR = "\tof ";

  <T> Key<T> key(Class<T> type) {
    return key(TypeLiteral.get(type));
  }

  <T> Key<T> key(TypeLiteral<T> type) {
    return name == null ? Key.get(type) : Key.get(type, Names.named(name));
  }

  /** Qualifies a key that {@link Declarations} made with this Errand's name. */
  <T> Key<T> declared(Key<T> key) {
    return name == null ? key : key.withAnnotation(Names.named(label(key) + SEPARATOR + name));
  }

  boolean declares(Key<?> key) {
    return name == null ? !label(key).contains(SEPARATOR) : label(key).endsWith(SEPARATOR + name);
  }

  /**
   * Binds the Errand and its worker builder. {@code Modules.override} hides a second install from
   * {@code equals}, so each binding must equal its duplicate for Guice to merge them.
   */
  void bindErrand(Binder binder) {
    binder.bindScope(TaskScoped.class, AttemptScope.INSTANCE);
    binder.bind(TaskContext.class).toProvider((Provider<TaskContext>) AttemptScope::context);
    binder.bind(SharedServices.class).in(Scopes.SINGLETON);
    binder.requestInjection(LifetimeCheck.INSTANCE);
    Provider<Injector> injector = binder.getProvider(Injector.class);
    binder
        .bind(key(Errand.class))
        .toProvider(
            new InjectorProvider<>(this, injector, from -> new ErrandProvider(from, this).get()))
        .in(Scopes.SINGLETON);
    binder
        .bind(key(Worker.Builder.class))
        .toProvider(new InjectorProvider<>(this, injector, this::worker));
    binder.requestInjection(new BackendCheck(this));
  }

  /** A builder that holds everything declared. No handler or service is built yet. */
  private Worker.Builder worker(Injector injector) {
    Worker.Builder worker = injector.getInstance(key(Errand.class)).worker();
    Declaration.of(this, injector).forEach(declaration -> declaration.addTo(worker, injector));
    return worker;
  }

  private static String label(Key<?> key) {
    return key.getAnnotation() instanceof Named named ? named.value() : "";
  }

  /**
   * A provider that equals any other for the same Errand. That is enough, as Guice compares only
   * providers of one key.
   */
  private record InjectorProvider<T>(
      ErrandKeys errandKeys, Provider<Injector> injector, Function<Injector, T> factory)
      implements Provider<T> {
    @Override
    public T get() {
      return factory.apply(injector.get());
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof InjectorProvider<?> that && errandKeys.equals(that.errandKeys);
    }

    @Override
    public int hashCode() {
      return Objects.hashCode(errandKeys);
    }
  }

  /**
   * Guice cannot require one of three keys, so this checks for a backend when the injector is
   * created.
   */
  static final class BackendCheck {
    private final ErrandKeys errandKeys;

    BackendCheck(ErrandKeys errandKeys) {
      this.errandKeys = errandKeys;
    }

    @Inject
    void check(Injector injector) {
      if (!new ErrandProvider(injector, errandKeys).hasBackend()) {
        throw new IllegalStateException(
            (errandKeys.name == null ? "ErrandModule" : "The Errand " + Text.quote(errandKeys.name))
                + " has no Backend, Broker or Database. It needs a module such as MemoryModule,"
                + " RedisModule, RabbitMqModule or JdbcStoreModule.");
      }
    }
  }
}
