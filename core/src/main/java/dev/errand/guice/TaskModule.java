package dev.errand.guice;

import static java.util.Objects.requireNonNull;

import com.google.inject.AbstractModule;
import com.google.inject.Module;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.WorkerService;
import dev.errand.workflow.Workflow;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/**
 * A Guice module that declares handlers, workflows, schedules and services for the injected {@link
 * Worker.Builder}. Install it in the same injector as {@link ErrandModule}, and not in a private
 * module.
 *
 * <pre>{@code
 * final class ImageTasks extends TaskModule {
 *   protected void configureTasks() {
 *     bindTask(RESIZE).to(ResizeHandler.class);
 *   }
 * }
 * }</pre>
 *
 * <p>Creating the injector reports every name that is used twice and every missing binding,
 * together. {@code Modules.override} replaces a task or a schedule by its name.
 */
public abstract class TaskModule extends AbstractModule {
  private @Nullable Declarations declarations;

  /** For subclasses. */
  protected TaskModule() {}

  /**
   * Returns a module that installs every {@code TaskModule} that {@link ServiceLoader} finds with
   * the thread's context class loader. Do not also install those modules yourself.
   */
  public static Module discover() {
    return binder -> {
      try {
        ServiceLoader.load(TaskModule.class).forEach(binder::install);
      } catch (ServiceConfigurationError e) {
        binder.addError(e);
      }
    };
  }

  /**
   * Declares this module's tasks, in place of {@code configure()}. Ordinary Guice bindings may be
   * made here too. The {@code bind...} methods of this class throw {@link IllegalStateException}
   * outside this method.
   */
  protected abstract void configureTasks();

  @Override
  protected final void configure() {
    Declarations open = new Declarations(binder(), getClass());
    declarations = open;
    try {
      configureTasks();
      open.finish();
    } finally {
      declarations = null;
    }
  }

  /**
   * Starts the binding of a task. Finish it with {@link TaskBinding#to} or {@link
   * TaskBinding#toInstance}, or creating the injector fails.
   */
  protected final <P, R> TaskBinding<P, R> bindTask(Task<P, R> task) {
    return declarations().task(requireNonNull(task, "task"));
  }

  /**
   * Binds each {@link Handles} method of a class as a handler, with its {@link Scheduled} schedule
   * if it has one. Guice creates an instance of the class for each attempt, unless the class has a
   * scope.
   *
   * @param tasks the definitions of the tasks that the methods name. Each method's signature must
   *     fit its task. A method whose task is not listed defines one from its signature, with the
   *     default policies.
   */
  protected final void bindMethods(Class<?> type, Task<?, ?>... tasks) {
    declarations().methods(requireNonNull(type, "type"), List.of(tasks));
  }

  /** Declares a workflow, as {@link Worker.Builder#handle(Workflow)} does. */
  protected final void bindWorkflow(Workflow<?, ?> workflow) {
    declarations().workflow(requireNonNull(workflow, "workflow"));
  }

  /** Declares a schedule, as {@link Worker.Builder#schedule} does. */
  protected final void bindSchedule(Schedule schedule) {
    declarations().schedule(requireNonNull(schedule, "schedule"));
  }

  /**
   * Declares a service, which starts after those bound before it. It must be a singleton, so that
   * handlers are injected with the instance that was started. If the injector has several workers,
   * the first to start starts the service, and the last to close stops it.
   */
  protected final void bindService(Class<? extends WorkerService> type) {
    declarations().service(requireNonNull(type, "type"));
  }

  private Declarations declarations() {
    if (declarations == null) {
      throw new IllegalStateException("Tasks can be bound only inside configureTasks().");
    }
    return declarations;
  }

  /**
   * The second half of {@link #bindTask}, which chooses the handler. Only Errand implements this
   * interface.
   *
   * @param <P> the payload
   * @param <R> the result
   */
  public interface TaskBinding<P, R> {
    /**
     * Has Guice create a handler of this class for each attempt, unless the class has a scope. An
     * exception from its constructor fails the attempt, as if the handler had thrown it.
     */
    void to(Class<? extends TaskHandler<P, R>> handler);

    /** Uses one handler, such as a lambda, for every attempt. Guice injects its members once. */
    void toInstance(TaskHandler<P, R> handler);
  }
}
