package dev.errand.servers;

import org.jspecify.annotations.Nullable;

/** Keeps servers from the tests that are not marked {@link NeedsServer}. */
public final class ServerGuard {
  /** A JVM runs one test at a time. This is null outside JUnit, as in a benchmark. */
  private static volatile @Nullable String unmarkedTest;

  private ServerGuard() {}

  /**
   * Called before a server or an installed program is used.
   *
   * @throws IllegalStateException if the test that is running lacks the mark
   */
  public static void check() {
    String test = unmarkedTest;
    if (test != null) {
      throw new IllegalStateException(
          test
              + " uses a server, or a program that bin/test installs. Mark it @NeedsServer, so that"
              + " bin/test --fast leaves it out.");
    }
  }

  static void setUnmarkedTest(@Nullable String name) {
    unmarkedTest = name;
  }
}
