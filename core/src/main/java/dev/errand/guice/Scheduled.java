package dev.errand.guice;

import dev.errand.Schedule;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a {@link Handles} method on a schedule. The schedule has the name of the task, and the task
 * must have no payload. Set exactly one of {@link #cron} and {@link #every}. For other options, use
 * {@link TaskModule#bindSchedule}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Scheduled {
  /** A cron expression, as {@link Schedule#cron} reads it. */
  String cron() default "";

  /** The time zone of {@link #cron}, such as {@code Europe/Paris}. The default is UTC. */
  String zone() default "UTC";

  /** A period for {@link Schedule#every}, in ISO 8601, such as {@code PT5M}. */
  String every() default "";
}
