package dev.errand.guice;

import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.inject.AbstractModule;
import com.google.inject.Module;
import dev.errand.AttemptMiddleware;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.RunListener;
import dev.errand.SubmitMiddleware;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.internal.Checks;
import dev.errand.spi.Backend;
import dev.errand.spi.TimeSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Binds {@link Errand}, {@link Worker.Builder}, {@link TaskContext} and the scope {@link
 * TaskScoped}. Install it together with a backend's module, such as {@code RedisModule}. State is
 * kept by the bound {@link Backend}, or else by the bound {@link dev.errand.spi.Database}. A bound
 * {@link dev.errand.spi.Broker} is the transport.
 *
 * <p>The {@code Errand} is a singleton, which the application closes. It connects when it first
 * needs the backend, so creating an injector opens no connection. If the connection fails, that
 * call throws {@link BackendException}, and the next call tries again. Each {@code Worker.Builder}
 * is new, and holds what every {@link TaskModule} declares.
 *
 * <p>These are used if the application binds them:
 *
 * <ul>
 *   <li>{@link ObjectMapper}, {@link MetricRegistry} and {@link TimeSource};
 *   <li>{@link RunListener}, {@link SubmitMiddleware}, {@link AttemptMiddleware} and {@link
 *       ErrandCustomizer}, each alone or as a {@code Set}. The single binding comes first, and then
 *       the elements of the set in the order bound.
 * </ul>
 */
public final class ErrandModule extends AbstractModule {
  /** Creates the module. Installing it more than once is harmless. */
  public ErrandModule() {}

  /**
   * Returns a module that binds an additional client, as {@code @Named(name) Errand} and
   * {@code @Named(name) Worker.Builder}. It works with or without a plain {@code ErrandModule}.
   *
   * <pre>{@code
   * install(ErrandModule.named("billing", new JdbcStoreModule(pool), new BillingTasks()));
   * }</pre>
   *
   * <p>The client uses the injector's listeners and middleware, followed by those bound under its
   * name. A mapper, registry or time source bound under its name takes precedence over the
   * injector's.
   *
   * @param modules the client's backend module, {@link TaskModule}s and {@link ErrandCustomizer},
   *     which apply to this client only. Any other binding in them is an ordinary binding of the
   *     injector.
   * @throws IllegalArgumentException if the name is blank, has more than 100 characters, or
   *     contains a control character
   */
  public static Module named(String name, Module... modules) {
    return new NamedErrand(Checks.name("name of the Errand", name), List.of(modules));
  }

  @Override
  protected void configure() {
    new ErrandKeys(null).bindErrand(binder());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ErrandModule;
  }

  @Override
  public int hashCode() {
    return ErrandModule.class.getName().hashCode();
  }
}
