package dev.errand.guice;

import com.google.common.primitives.Primitives;
import com.google.common.reflect.TypeToken;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.internal.Text;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Inspects a {@link Handles} method. Any problem with the method is thrown as an {@link
 * IllegalArgumentException}.
 */
final class HandlerMethod {
  private final Method method;
  private final List<Class<?>> parameters;
  private final Type payload;
  private final Type result;

  HandlerMethod(Class<?> owner, Method method) {
    TypeToken<?> context = TypeToken.of(owner);
    List<Type> payloads =
        Arrays.stream(method.getGenericParameterTypes())
            .filter(type -> !type.equals(TaskContext.class))
            .toList();
    if (payloads.size() > 1) {
      throw new IllegalArgumentException(
          "It may take a payload and a TaskContext. Inject anything else into the constructor.");
    }
    try {
      method.setAccessible(true);
    } catch (InaccessibleObjectException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    this.method = method;
    this.parameters = List.of(method.getParameterTypes());
    this.payload =
        payloads.isEmpty() ? Void.class : boxed(context.resolveType(payloads.get(0)).getType());
    this.result = boxed(context.resolveType(method.getGenericReturnType()).getType());
  }

  /** The annotated methods, inherited ones too. An annotated override stands for its original. */
  static List<Method> annotated(Class<?> owner) {
    TypeToken<?> context = TypeToken.of(owner);
    Map<String, Method> bySignature = new TreeMap<>();
    for (Class<?> type : context.getTypes().rawTypes()) {
      for (Method method : type.getDeclaredMethods()) {
        if (!method.isSynthetic()
            && (method.isAnnotationPresent(Handles.class)
                || method.isAnnotationPresent(Scheduled.class))) {
          List<String> parameters =
              Arrays.stream(method.getGenericParameterTypes())
                  .map(parameter -> context.resolveType(parameter).toString())
                  .toList();
          bySignature.putIfAbsent(method.getName() + parameters, method);
        }
      }
    }
    return List.copyOf(bySignature.values());
  }

  static String taskName(Method method) {
    Handles handles = method.getAnnotation(Handles.class);
    if (handles == null) {
      throw new IllegalArgumentException("It has @Scheduled and needs @Handles as well.");
    }
    return handles.value();
  }

  static boolean isVoid(Type type) {
    return boxed(type).equals(Void.class);
  }

  /** The task that the signature describes. */
  Task<?, ?> define(String name) {
    if (payload instanceof Class<?> payloadClass && result instanceof Class<?> resultClass) {
      return Task.of(name, payloadClass, resultClass);
    }
    throw new IllegalArgumentException(
        "It has a generic type. Define the task with a TypeToken, and pass it to bindMethods.");
  }

  /** Checks that the method's signature fits the task, and returns the task. */
  Task<?, ?> check(Task<?, ?> task) {
    Type given = boxed(task.payloadType().type());
    Type wanted = boxed(task.resultType().type());
    if (!isVoid(payload) && !TypeToken.of(payload).isSupertypeOf(given)) {
      throw new IllegalArgumentException(
          "It takes %s, and the payload of %s is %s."
              .formatted(payload.getTypeName(), Text.quote(task.name()), given.getTypeName()));
    }
    if (!TypeToken.of(wanted).isSupertypeOf(result)) {
      throw new IllegalArgumentException(
          "It returns %s, and the result of %s is %s."
              .formatted(result.getTypeName(), Text.quote(task.name()), wanted.getTypeName()));
    }
    return task;
  }

  Optional<Schedule> schedule(Task<?, ?> task) {
    Scheduled times = method.getAnnotation(Scheduled.class);
    if (times == null) {
      return Optional.empty();
    }
    if (times.cron().isEmpty() == times.every().isEmpty()) {
      throw new IllegalArgumentException("@Scheduled needs one of cron and every.");
    }
    if (!isVoid(task.payloadType().type())) {
      throw new IllegalArgumentException("@Scheduled can give no payload. Use bindSchedule.");
    }
    try {
      return Optional.of(
          times.cron().isEmpty()
              ? Schedule.every(task.name(), Duration.parse(times.every()), task.call())
              : Schedule.cron(task.name(), times.cron(), ZoneId.of(times.zone()), task.call()));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          times.cron().isEmpty()
              ? Text.quote(times.every()) + " is no period. Write it as in PT5M."
              : Text.quote(times.zone()) + " is no time zone. Write it as in Europe/Paris.",
          e);
    }
  }

  /** For a task that {@link #define} or {@link #check} gave. */
  @SuppressWarnings("unchecked") // They have matched the result type.
  <P, R> Declaration.Invoker<P, R> invoker() {
    return (target, value, context) -> (R) invoke(target, value, context);
  }

  private @Nullable Object invoke(Object target, @Nullable Object value, TaskContext context)
      throws Exception {
    Object[] arguments =
        parameters.stream().map(type -> type.equals(TaskContext.class) ? context : value).toArray();
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof Exception cause ? cause : e;
    }
  }

  private static Type boxed(Type type) {
    return type instanceof Class<?> raw ? Primitives.wrap(raw) : type;
  }
}
