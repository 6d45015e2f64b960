package dev.errand.guice;

import com.google.inject.Binder;
import com.google.inject.Binding;
import com.google.inject.Key;
import com.google.inject.Module;
import com.google.inject.spi.Element;
import com.google.inject.spi.Elements;
import com.google.inject.spi.InstanceBinding;
import com.google.inject.spi.ProviderLookup;
import com.google.inject.util.Providers;
import dev.errand.Errand;
import dev.errand.internal.Text;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.Database;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Installs modules, and moves their Errand-specific bindings to keys qualified by the Errand's
 * name. The bindings stay in the injector itself, where {@code Modules.override} can replace them;
 * in a private module it could not.
 */
record NamedErrand(String name, List<Module> modules) implements Module {
  private static final Set<Key<?>> PARTS =
      Set.of(Key.get(Backend.class), Key.get(Broker.class), Key.get(Database.class));
  private static final Key<?> CUSTOMIZERS = new Key<Set<ErrandCustomizer>>() {};

  @Override
  public void configure(Binder binder) {
    ErrandKeys errandKeys = new ErrandKeys(name);
    errandKeys.bindErrand(binder);
    List<Element> elements = Elements.getElements(binder.currentStage(), modules);
    Set<Key<?>> declared = declaredKeys(elements);
    for (Element element : elements) {
      if (element instanceof Binding<?> binding) {
        move(binding, errandKeys, declared, binder);
      } else if (!isCheckForErrandModule(element)) {
        element.applyTo(binder);
      }
    }
  }

  private void move(
      Binding<?> binding, ErrandKeys errandKeys, Set<Key<?>> declared, Binder binder) {
    Key<?> key = binding.getKey();
    Binder source = binder.withSource(binding.getSource());
    if (binding instanceof InstanceBinding<?> bound
        && bound.getInstance() instanceof Declaration declaration) {
      source
          .bind(errandKeys.declared(key.ofType(Declaration.class)))
          .toInstance(declaration.movedTo(errandKeys));
    } else if (declared.contains(key)) {
      Rebinder.rebind(binding, source, errandKeys.declared(key));
    } else if (PARTS.contains(key) || key.equals(Key.get(ErrandCustomizer.class))) {
      Rebinder.rebind(binding, source, errandKeys.key(key.getTypeLiteral()));
      if (PARTS.contains(key)) {
        reserveBackendOverride(binder);
      }
    } else if (key.equals(CUSTOMIZERS) || key.equals(Key.get(Errand.class))) {
      source.addError(
          "The modules of the Errand %s bind %s, which belongs to the Errand with no name."
              + " Leave ErrandModule out of them, and give a set of customizers the name.",
          Text.quote(name), key.getTypeLiteral());
    } else if (!key.equals(ErrandProvider.BACKEND_OVERRIDE)) {
      binding.applyTo(binder);
    }
  }

  /**
   * Reserves the override key, so that MemoryModule replaces this Errand's backend only through
   * {@code Modules.override}, and never by accident.
   */
  private static void reserveBackendOverride(Binder binder) {
    binder
        .withSource(
            "ErrandModule.named. Beside a named Errand, MemoryModule must be an override,"
                + " or the module of another named Errand")
        .bind(ErrandProvider.BACKEND_OVERRIDE)
        .toProvider(Providers.<Backend>of(null));
  }

  /** The keys of the handlers and the services. */
  private static Set<Key<?>> declaredKeys(List<Element> elements) {
    Set<Key<?>> keys = new HashSet<>();
    for (Element element : elements) {
      if (element instanceof InstanceBinding<?> binding) {
        if (binding.getInstance() instanceof Declaration.OfTask<?, ?> task) {
          keys.add(task.target());
        } else if (binding.getInstance() instanceof Declaration.OfService service) {
          keys.add(service.key());
        }
      }
    }
    return keys;
  }

  private static boolean isCheckForErrandModule(Element element) {
    return element instanceof ProviderLookup<?>
        && element.getSource().toString().endsWith(Declarations.NEEDS_ERRAND_MODULE);
  }
}
