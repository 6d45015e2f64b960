package dev.errand.guice;

import com.google.inject.Binding;
import com.google.inject.Inject;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.ProvisionException;
import com.google.inject.Scopes;
import com.google.inject.spi.ConstructorBinding;
import com.google.inject.spi.Dependency;
import com.google.inject.spi.HasDependencies;
import com.google.inject.spi.LinkedKeyBinding;
import com.google.inject.spi.Message;
import com.google.inject.spi.ProviderInstanceBinding;
import com.google.inject.spi.ProvidesMethodBinding;
import dev.errand.TaskContext;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Refuses scopes that Guice accepts and that would go wrong quietly: a singleton that keeps its
 * first attempt's objects for ever, and a service of which handlers would get an unstarted copy.
 */
final class LifetimeCheck {
  /** Guice injects an object once, however many Errands ask for it. */
  static final LifetimeCheck INSTANCE = new LifetimeCheck();

  private LifetimeCheck() {}

  @Inject
  void check(Injector injector) {
    Set<String> problems = new TreeSet<>();
    for (Binding<?> binding : injector.getAllBindings().values()) {
      if (Scopes.isSingleton(binding) && !isLinkToSingleton(injector, binding)) {
        capturedBy(binding, injector, new HashSet<>())
            .ifPresent(key -> problems.add(captured(binding.getKey(), key)));
      }
    }
    for (Declaration declaration : Declaration.all(injector)) {
      if (declaration instanceof Declaration.OfService service
          && !Scopes.isSingleton(injector.getBinding(service.key()))) {
        problems.add(
            "The service %s is no singleton, so a handler would get one that has not started."
                    .formatted(service.type().getName())
                + " Annotate it with @Singleton, or bind it as one.");
      }
    }
    if (!problems.isEmpty()) {
      throw new ProvisionException(problems.stream().map(Message::new).toList());
    }
  }

  private static boolean isLinkToSingleton(Injector injector, Binding<?> binding) {
    return binding instanceof LinkedKeyBinding<?> link
        && Scopes.isSingleton(injector.getBinding(link.getLinkedKey()));
  }

  /**
   * Finds an attempt-scoped key that is injected, directly or indirectly, when this binding's
   * object is constructed.
   */
  private static Optional<Key<?>> capturedBy(
      Binding<?> binding, Injector injector, Set<Key<?>> seen) {
    for (Dependency<?> dependency : eagerDependencies(binding)) {
      Key<?> key = dependency.getKey();
      Binding<?> next = seen.add(key) ? injector.getExistingBinding(key) : null;
      if (next == null || Scopes.isSingleton(next)) {
        continue;
      }
      if (key.equals(Key.get(TaskContext.class))
          || Payload.class.equals(key.getAnnotationType())
          || Scopes.isScoped(next, AttemptScope.INSTANCE, TaskScoped.class)) {
        return Optional.of(key);
      }
      Optional<Key<?>> deeper = capturedBy(next, injector, seen);
      if (deeper.isPresent()) {
        return deeper;
      }
    }
    return Optional.empty();
  }

  /**
   * Returns the dependencies that are injected at construction. Other kinds of binding, such as a
   * factory's, also list dependencies that they request only later.
   */
  private static Set<Dependency<?>> eagerDependencies(Binding<?> binding) {
    boolean direct =
        binding instanceof ConstructorBinding<?>
            || binding instanceof LinkedKeyBinding<?>
            || (binding instanceof ProviderInstanceBinding<?> provided
                && provided.getUserSuppliedProvider() instanceof ProvidesMethodBinding<?>);
    return direct && binding instanceof HasDependencies needs ? needs.getDependencies() : Set.of();
  }

  private static String captured(Key<?> singleton, Key<?> captured) {
    return "The singleton %s would keep the %s of its first attempt. Inject a Provider of it."
        .formatted(singleton.getTypeLiteral(), captured.getTypeLiteral());
  }
}
