package dev.errand.guice;

import com.google.inject.ScopeAnnotation;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Scopes a class or a provider method to one attempt. The handler and its middleware share one
 * instance, on the attempt's thread.
 *
 * <p>However the attempt ends, the instances that are {@link AutoCloseable} are closed before its
 * outcome is recorded, in reverse order of creation. As in try-with-resources, an exception from
 * {@code close} fails an attempt that had not failed already.
 */
@Documented
@ScopeAnnotation
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface TaskScoped {}
