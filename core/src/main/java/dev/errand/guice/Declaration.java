package dev.errand.guice;

import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Provider;
import com.google.inject.ProvisionException;
import com.google.inject.TypeLiteral;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.WorkerService;
import dev.errand.workflow.Workflow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that a {@link TaskModule} adds to every worker. Each is bound under its name, so Guice
 * reports a name that is used twice along with its other errors, and {@code Modules.override}
 * replaces by name.
 */
interface Declaration {
  void addTo(Worker.Builder worker, Injector injector);

  /** The declarations of one Errand, in the order bound. */
  static List<Declaration> of(ErrandKeys errandKeys, Injector injector) {
    return injector.findBindingsByType(TypeLiteral.get(Declaration.class)).stream()
        .filter(binding -> errandKeys.declares(binding.getKey()))
        .map(binding -> binding.getProvider().get())
        .toList();
  }

  /** Returns this declaration with its keys qualified for the given Errand. */
  default Declaration movedTo(ErrandKeys errandKeys) {
    return this;
  }

  /** All of an injector's declarations, in the order bound. */
  static List<Declaration> all(Injector injector) {
    return injector.findBindingsByType(TypeLiteral.get(Declaration.class)).stream()
        .map(binding -> binding.getProvider().get())
        .toList();
  }

  /** Executes an attempt on the object that Guice made for it. */
  interface Invoker<P, R> {
    @Nullable R invoke(Object target, P payload, TaskContext context) throws Exception;
  }

  record OfTask<P, R>(Task<P, R> task, Key<?> target, Invoker<P, R> invoker)
      implements Declaration {
    @Override
    public void addTo(Worker.Builder worker, Injector injector) {
      Provider<?> provider = injector.getProvider(target);
      worker.handle(task, (payload, context) -> invoker.invoke(make(provider), payload, context));
    }

    @Override
    public Declaration movedTo(ErrandKeys errandKeys) {
      return new OfTask<>(task, errandKeys.declared(target), invoker);
    }

    /** What a constructor throws decides about a retry, as if the handler had thrown it. */
    private static Object make(Provider<?> provider) throws Exception {
      try {
        return provider.get();
      } catch (ProvisionException e) {
        throw e.getCause() instanceof Exception cause ? cause : e;
      }
    }
  }

  /** Reserves an alias, so that no other task can use the name. */
  record OfAlias(String task) implements Declaration {
    @Override
    public void addTo(Worker.Builder worker, Injector injector) {}
  }

  record OfWorkflow(Workflow<?, ?> workflow) implements Declaration {
    @Override
    public void addTo(Worker.Builder worker, Injector injector) {
      worker.handle(workflow);
    }
  }

  record OfSchedule(Schedule schedule) implements Declaration {
    @Override
    public void addTo(Worker.Builder worker, Injector injector) {
      worker.schedule(schedule);
    }
  }

  record OfService(Class<? extends WorkerService> type, Key<WorkerService> key)
      implements Declaration {
    @Override
    public void addTo(Worker.Builder worker, Injector injector) {
      worker.service(
          injector.getInstance(SharedServices.class).get(type, injector.getProvider(key)));
    }

    @Override
    public Declaration movedTo(ErrandKeys errandKeys) {
      return new OfService(type, errandKeys.declared(key));
    }
  }
}
