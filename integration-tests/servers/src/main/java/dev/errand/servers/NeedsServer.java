package dev.errand.servers;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;

/**
 * Marks tests that need a server, or another program that {@code bin/test} installs, such as the
 * browser. {@code bin/test --fast} leaves them out, and {@link ServerGuard} fails any that lacks
 * the mark.
 */
@Tag(NeedsServer.TAG)
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
public @interface NeedsServer {
  /** The JUnit tag, for {@code -Dgroups} and {@code -DexcludedGroups}. */
  String TAG = "server";
}
