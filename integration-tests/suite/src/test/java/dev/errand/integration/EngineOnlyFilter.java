package dev.errand.integration;

import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestTag;
import org.junit.platform.launcher.PostDiscoveryFilter;

/**
 * Runs the contract's {@code engine-only} tests on the memory backend alone, unless {@code
 * -Derrand.test.wholeContract=true} is given. JUnit finds it as a service.
 */
public final class EngineOnlyFilter implements PostDiscoveryFilter {
  @Override
  public FilterResult apply(TestDescriptor test) {
    return FilterResult.includedIf(
        !test.getTags().contains(TestTag.create("engine-only"))
            || isOnMemory(test)
            || Boolean.getBoolean("errand.test.wholeContract"));
  }

  private static boolean isOnMemory(TestDescriptor test) {
    return test.getUniqueId().getSegments().stream()
        .anyMatch(segment -> segment.getValue().equals(MemoryContractTest.class.getName()));
  }
}
