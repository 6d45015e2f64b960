package dev.errand;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.function.Function;

/** Stands in for the interfaces that the engine implements. */
public final class Stubs {
  private Stubs() {}

  /** Answers by the method's name. A function gets the first argument. Default methods run. */
  @SuppressWarnings("unchecked")
  public static <T> T stub(Class<T> type, Map<String, Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Object answer = answers.get(method.getName());
              if (answer == null) {
                return InvocationHandler.invokeDefault(proxy, method, arguments);
              }
              if (answer instanceof Answer fromAll) {
                return fromAll.to(arguments);
              }
              return answer instanceof Function<?, ?> function
                  ? ((Function<Object, ?>) function).apply(arguments[0])
                  : answer;
            }));
  }

  /** An answer that needs all the arguments. */
  public interface Answer {
    Object to(Object[] arguments);
  }

  public static Run<?> run(String id) {
    return stub(Run.class, Map.of("id", id));
  }
}
