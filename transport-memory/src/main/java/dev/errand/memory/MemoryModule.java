package dev.errand.memory;

import com.google.inject.AbstractModule;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.name.Names;
import com.google.inject.util.Providers;
import dev.errand.internal.BackendOverride;
import dev.errand.memory.internal.MemoryBackend;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.Database;
import org.jspecify.annotations.Nullable;

/**
 * Binds the {@link Backend} to memory, with state that is private to each injector. A test swaps
 * the application's transport and store for it, and those of every named Errand:
 *
 * <pre>{@code
 * Guice.createInjector(Modules.override(new AppModule()).with(new MemoryModule()));
 * }</pre>
 */
public final class MemoryModule extends AbstractModule {
  /** Makes one. Installing it more than once does no harm. */
  public MemoryModule() {}

  @Override
  protected void configure() {
    bind(Backend.class).toProvider((Provider<Backend>) MemoryBackend::new).in(Scopes.SINGLETON);
    bind(Broker.class).toProvider(Providers.<Broker>of(null));
    bind(Database.class).toProvider(Providers.<Database>of(null));
    bind(Backend.class)
        .annotatedWith(Names.named(BackendOverride.NAME))
        .toProvider((Provider<Backend>) MemoryBackend::new);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MemoryModule;
  }

  @Override
  public int hashCode() {
    return MemoryModule.class.getName().hashCode();
  }
}
