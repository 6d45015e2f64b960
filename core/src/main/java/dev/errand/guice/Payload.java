package dev.errand.guice;

import com.google.inject.BindingAnnotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Injects the payload of the current attempt, as in {@code @Payload Resize resize}. The injected
 * type must be the payload type of a task that a {@link TaskModule} binds. The payload is available
 * only during an attempt, on the handler's thread.
 */
@Documented
@BindingAnnotation
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.PARAMETER})
public @interface Payload {}
