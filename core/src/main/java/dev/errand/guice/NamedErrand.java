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
 * Installs modules with the bindings that make an Errand moved to keys of its name. They stay in
 * the injector itself, where {@code Modules.override} reaches them, as it would not in a private
 * module.
 */
record NamedErrand(String name, List<Module> modules) implements Module {
  private static final Set<Key<?>> PARTS =
      Set.of(Key.get(Backend.class), Key.get(Broker.class), Key.get(Database.class));
  private static final Key<?> CUSTOMIZERS = new Key<Set<ErrandCustomizer>>() {};

  @Override
  public void configure(Binder binder) {
    ErrandKeys owner = new ErrandKeys(name);
    owner.bindErrand(binder);
    List<Element> elements = Elements.getElements(binder.currentStage(), modules);
    Set<Key<?>> declared = declaredKeys(elements);
    for (Element element : elements) {
      if (element instanceof Binding<?> binding) {
        move(binding, owner, declared, binder);
      } else if (!isCheckForErrandModule(element)) {
        element.applyTo(binder);
      }
    }
  }

  private void move(Binding<?> binding, ErrandKeys owner, Set<Key<?>> declared, Binder binder) {
    Key<?> key = binding.getKey();
    Binder source = binder.withSource(binding.getSource());
    if (binding instanceof InstanceBinding<?> bound
        && bound.getInstance() instanceof Declaration declaration) {
      source
          .bind(owner.declared(key.ofType(Declaration.class)))
          .toInstance(declaration.movedTo(owner));
    } else if (declared.contains(key)) {
      Rebinder.rebind(binding, source, owner.declared(key));
    } else if (PARTS.contains(key) || key.equals(Key.get(ErrandCustomizer.class))) {
      Rebinder.rebind(binding, source, owner.key(key.getTypeLiteral()));
      if (PARTS.contains(key)) {
        reserveStandIn(binder);
      }
    } else if (key.equals(CUSTOMIZERS) || key.equals(Key.get(Errand.class))) {
      source.addError(
          "The modules of the Errand %s bind %s, which belongs to the Errand with no name."
              + " Leave ErrandModule out of them, and give a set of customizers the name.",
          Text.quote(name), key.getTypeLiteral());
    } else if (!key.equals(ErrandProvider.STAND_IN)) {
      binding.applyTo(binder);
    }
  }

  /** So MemoryModule takes this Errand's place only through an override, and never by accident. */
  private static void reserveStandIn(Binder binder) {
    binder
        .withSource(
            "ErrandModule.named. Beside a named Errand, MemoryModule must be an override,"
                + " or the module of another named Errand")
        .bind(ErrandProvider.STAND_IN)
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
