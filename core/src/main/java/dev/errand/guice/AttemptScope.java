package dev.errand.guice;

import com.google.inject.Key;
import com.google.inject.OutOfScopeException;
import com.google.inject.Provider;
import com.google.inject.ProvisionException;
import com.google.inject.Scope;
import com.google.inject.Scopes;
import dev.errand.AttemptMiddleware;
import dev.errand.TaskContext;
import dev.errand.internal.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The scope behind {@link TaskScoped}, and the middleware that enters and leaves it. */
final class AttemptScope implements Scope, AttemptMiddleware {
  static final AttemptScope INSTANCE = new AttemptScope();

  private static final Logger LOG = LoggerFactory.getLogger(AttemptScope.class);
  private static final ThreadLocal<@Nullable Frame> CURRENT = new ThreadLocal<>();

  private AttemptScope() {}

  @Override
  public @Nullable Object around(
      TaskContext context, @Nullable Object payload, Callable<@Nullable Object> next)
      throws Exception {
    try (Frame frame = new Frame(context, payload)) {
      CURRENT.set(frame);
      return next.call();
    } finally {
      CURRENT.remove();
    }
  }

  @Override
  public <T> Provider<T> scope(Key<T> key, Provider<T> unscoped) {
    return () -> frame(key.getTypeLiteral()).get(unscoped);
  }

  static TaskContext context() {
    return frame("TaskContext").context;
  }

  static <P> P payload(Class<P> type) {
    Frame frame = frame("The payload");
    if (!type.isInstance(frame.payload)) {
      throw new ProvisionException(
          "The task %s has no payload of type %s."
              .formatted(Text.quote(frame.context.task()), type.getName()));
    }
    return type.cast(frame.payload);
  }

  @Override
  public String toString() {
    return "TaskScoped";
  }

  private static Frame frame(Object wanted) {
    Frame frame = CURRENT.get();
    if (frame == null) {
      throw new OutOfScopeException(
          wanted
              + " exists only during an attempt, on its thread."
              + " Inject a Provider, and ask it from a handler.");
    }
    return frame;
  }

  /** The scoped objects of one attempt. */
  private static final class Frame implements AutoCloseable {
    final TaskContext context;
    final @Nullable Object payload;

    /** By provider, as two injectors or private modules can bind one key. */
    private final Map<Provider<?>, @Nullable Object> instances = new HashMap<>();

    /**
     * The newest first. An object is constructed after its dependencies, so it closes before them.
     */
    private final Deque<AutoCloseable> open = new ArrayDeque<>(0);

    Frame(TaskContext context, @Nullable Object payload) {
      this.context = context;
      this.payload = payload;
    }

    // An instance is kept under its own provider, and is null only if that gave null.
    @SuppressWarnings({"unchecked", "NullAway"})
    <T> T get(Provider<T> unscoped) {
      if (instances.containsKey(unscoped)) {
        return (T) instances.get(unscoped);
      }
      T instance = unscoped.get();
      if (!Scopes.isCircularProxy(instance)) {
        instances.put(unscoped, instance);
        if (instance instanceof AutoCloseable closeable && !isOpen(closeable)) {
          open.push(closeable);
        }
      }
      return instance;
    }

    @Override
    public void close() throws Exception {
      Throwable first = null;
      while (!open.isEmpty()) {
        AutoCloseable closeable = open.pop();
        // The interrupt of a timeout or a cancel was for the handler, and would fail a rollback.
        Thread.interrupted();
        try {
          closeable.close();
        } catch (Exception | Error e) {
          LOG.warn(
              "Run {} could not close its {}.", context.runId(), closeable.getClass().getName(), e);
          first = first == null ? e : first;
        }
      }
      if (first instanceof Error error) {
        throw error;
      }
      if (first instanceof Exception exception) {
        throw exception;
      }
    }

    @SuppressWarnings("ReferenceEquality") // Two keys can give one object; equal ones are two.
    private boolean isOpen(AutoCloseable closeable) {
      return open.stream().anyMatch(each -> each == closeable);
    }
  }
}
