package dev.errand.core;

import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;

/** The seed of the property tests. As an extension, it adds the seed to every failure. */
final class Seed implements TestExecutionExceptionHandler {
  static final long VALUE = Long.getLong("errand.seed", 20270314);

  @Override
  public void handleTestExecutionException(ExtensionContext context, Throwable failure) {
    throw new AssertionError("With the seed " + VALUE + ": " + failure, failure);
  }
}
