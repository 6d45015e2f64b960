package dev.errand.guice;

import dev.errand.TaskContext;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method as the handler of a task, for {@link TaskModule#bindMethods}. The method may take
 * the payload, a {@link TaskContext}, or both in either order. It returns the task's result, or
 * {@code void}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Handles {
  /** The name of the task. */
  String value();
}
