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
 * TaskScoped}. It needs a backend's module beside it, such as {@code RedisModule}. State is kept by
 * the bound {@link Backend}, or else by the bound {@link dev.errand.spi.Database}. A bound {@link
 * dev.errand.spi.Broker} is the transport.
 *
 * <p>The {@code Errand} is a singleton, which the application closes. It connects when it first
 * needs the backend, so creating an injector opens no connection. If it cannot, that call throws
 * {@link BackendException}, and the next tries again. Each {@code Worker.Builder} is new, and holds
 * what every {@link TaskModule} declares.
 *
 * <p>These are used if the application binds them:
 *
 * <ul>
 *   <li>{@link ObjectMapper}, {@link MetricRegistry} and {@link TimeSource};
 *   <li>{@link RunListener}, {@link SubmitMiddleware}, {@link AttemptMiddleware} and {@link
 *       ErrandCustomizer}, each alone or as a {@code Set}. The lone one comes first, then the set's
 *       in the order bound.
 * </ul>
 */
public final class ErrandModule extends AbstractModule {
  /** Makes one. Installing it more than once does no harm. */
  public ErrandModule() {}

  /**
   * A further Errand, bound as {@code @Named(name) Errand} and {@code @Named(name) Worker.Builder}.
   * It needs no {@code ErrandModule} beside it.
   *
   * <pre>{@code
   * install(ErrandModule.named("billing", new JdbcStoreModule(pool), new BillingTasks()));
   * }</pre>
   *
   * <p>It has the mapper, registry, time source, listeners and middleware of the injector, and also
   * those that are bound under its name, which go first where only one can be used.
   *
   * @param modules their backend, what their {@link TaskModule}s declare, and their {@link
   *     ErrandCustomizer} belong to this Errand alone. Their other bindings are ordinary ones.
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
