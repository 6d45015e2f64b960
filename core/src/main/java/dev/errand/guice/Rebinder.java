package dev.errand.guice;

import com.google.inject.Binder;
import com.google.inject.Binding;
import com.google.inject.Key;
import com.google.inject.Scope;
import com.google.inject.TypeLiteral;
import com.google.inject.binder.LinkedBindingBuilder;
import com.google.inject.binder.ScopedBindingBuilder;
import com.google.inject.spi.BindingScopingVisitor;
import com.google.inject.spi.ConstructorBinding;
import com.google.inject.spi.InjectionPoint;
import com.google.inject.spi.InstanceBinding;
import com.google.inject.spi.LinkedKeyBinding;
import com.google.inject.spi.ProviderInstanceBinding;
import com.google.inject.spi.ProviderKeyBinding;
import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;

/** Binds another key to the target of a module's binding, in the same scope. */
final class Rebinder {
  private Rebinder() {}

  @SuppressWarnings("unchecked") // The key has the binding's type, under another annotation.
  static <T> void rebind(Binding<T> binding, Binder binder, Key<?> key) {
    LinkedBindingBuilder<T> builder = binder.bind((Key<T>) key);
    if (binding instanceof InstanceBinding<T> instance) {
      builder.toInstance(instance.getInstance());
    } else {
      binding.acceptScopingVisitor(new SameScope(linkToTarget(binding, builder)));
    }
  }

  @SuppressWarnings("unchecked") // A constructor binding's constructor makes its type.
  private static <T> ScopedBindingBuilder linkToTarget(
      Binding<T> binding, LinkedBindingBuilder<T> builder) {
    if (binding instanceof LinkedKeyBinding<T> linked) {
      return builder.to(linked.getLinkedKey());
    }
    if (binding instanceof ProviderInstanceBinding<T> provided) {
      return builder.toProvider(provided.getUserSuppliedProvider());
    }
    if (binding instanceof ProviderKeyBinding<T> provided) {
      return builder.toProvider(provided.getProviderKey());
    }
    if (binding instanceof ConstructorBinding<T> constructed) {
      InjectionPoint constructor = constructed.getConstructor();
      return builder.toConstructor(
          (Constructor<T>) constructor.getMember(),
          (TypeLiteral<T>) constructor.getDeclaringType());
    }
    return builder;
  }

  /** Each method says whether it has set a scope. */
  private record SameScope(ScopedBindingBuilder builder) implements BindingScopingVisitor<Boolean> {
    @Override
    public Boolean visitEagerSingleton() {
      builder.asEagerSingleton();
      return true;
    }

    @Override
    public Boolean visitScope(Scope scope) {
      builder.in(scope);
      return true;
    }

    @Override
    public Boolean visitScopeAnnotation(Class<? extends Annotation> annotation) {
      builder.in(annotation);
      return true;
    }

    @Override
    public Boolean visitNoScoping() {
      return false;
    }
  }
}
