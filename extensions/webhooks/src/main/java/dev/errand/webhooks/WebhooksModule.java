package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.Scopes;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.name.Names;
import dev.errand.Errand;
import dev.errand.RunEvent;
import dev.errand.RunListener;
import dev.errand.Worker;
import dev.errand.guice.ErrandModule;
import dev.errand.guice.TaskModule;
import dev.errand.internal.Checks;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Binds {@link Webhooks} as a singleton, and makes an injected {@link Worker.Builder} deliver.
 * Install it beside {@link ErrandModule}.
 */
public final class WebhooksModule extends TaskModule {
  private final WebhookSettings settings;
  private final @Nullable Supplier<LifecycleBridge> bridges;
  private final @Nullable String name;

  /** Creates a module with the {@link WebhookSettings#defaults}. */
  public WebhooksModule() {
    this(WebhookSettings.defaults());
  }

  /** Creates a module with these settings. */
  public WebhooksModule(WebhookSettings settings) {
    this(requireNonNull(settings, "settings"), null, null);
  }

  private WebhooksModule(
      WebhookSettings settings,
      @Nullable Supplier<LifecycleBridge> bridges,
      @Nullable String name) {
    this.settings = settings;
    this.bridges = bridges;
    this.name = name;
  }

  /** A module that also adds a {@link LifecycleBridge} for these kinds to the listeners. */
  public WebhooksModule bridging(RunEvent.Kind kind, RunEvent.Kind... more) {
    RunEvent.Kind[] others = more.clone();
    return new WebhooksModule(settings, () -> LifecycleBridge.of(kind, others), name);
  }

  /**
   * A module to give to {@link ErrandModule#named} with this name. It binds {@code @Named(name)
   * Webhooks}.
   */
  public WebhooksModule named(String errandName) {
    return new WebhooksModule(settings, bridges, Checks.name("name of the Errand", errandName));
  }

  @Override
  protected void configureTasks() {
    Provider<Errand> errand = getProvider(key(Errand.class));
    Provider<Webhooks> made = () -> Webhooks.on(errand.get(), settings);
    bind(key(Webhooks.class)).toProvider(made).in(Scopes.SINGLETON);

    Provider<Webhooks> webhooks = getProvider(key(Webhooks.class));
    bindTask(
            WebhookTasks.deliver(settings)
                .withAdmission(
                    (delivery, context) -> webhooks.get().deliveryHandler.admit(delivery, context)))
        .toInstance(
            (delivery, context) -> webhooks.get().deliveryHandler.handle(delivery, context));
    bindTask(WebhookTasks.PRUNE).toInstance((none, context) -> webhooks.get().prune());
    bindSchedule(WebhookTasks.PRUNING);

    if (bridges != null) {
      Multibinder.newSetBinder(binder(), key(RunListener.class))
          .addBinding()
          .toInstance(lazilyBound(bridges.get(), webhooks));
    }
  }

  /**
   * Looks the webhooks up at each event, as listeners are built before the Errand that they need.
   */
  private static RunListener lazilyBound(LifecycleBridge bridge, Provider<Webhooks> webhooks) {
    return event -> {
      bridge.publishTo(webhooks.get());
      bridge.on(event);
    };
  }

  private <T> Key<T> key(Class<T> type) {
    return name == null ? Key.get(type) : Key.get(type, Names.named(name));
  }
}
