package dev.errand;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets a field or record component of a payload appear in logs. No other part of a payload does.
 *
 * <pre>{@code
 * record Email(@Logged String tenant, @Logged(Logged.As.LENGTH) String body, String address) {}
 * }</pre>
 *
 * <p>The fields are in the MDC under {@code errand.payload} during an attempt, and in the line that
 * reports its failure. A nested object shows only the fields that have this annotation too.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.FIELD)
public @interface Logged {
  /** How much of the field to show. The default is its value. */
  As value() default As.VALUE;

  /** How much of a field is shown. */
  enum As {
    /** The value, escaped, and cut if it is long. */
    VALUE,
    /** Only the length of text, or the size of an array, collection or map. */
    LENGTH
  }
}
