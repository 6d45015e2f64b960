package dev.errand.integration;

import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Shortens the property tests of a slow backend, unless the command line gives their number. */
final class FewerHistories implements BeforeAllCallback, AfterAllCallback {
  private static final String PROPERTY = "errand.contract.histories";

  private final String count;
  private ExtensionContext setter;

  FewerHistories(int count) {
    this.count = Integer.toString(count);
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    if (System.getProperties().putIfAbsent(PROPERTY, count) == null) {
      setter = context;
    }
  }

  /** This is also called after each nested class. */
  @Override
  public void afterAll(ExtensionContext context) {
    if (context.equals(setter)) {
      System.clearProperty(PROPERTY);
    }
  }
}
