package dev.errand.servers;

import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestTag;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/** Tells {@link ServerGuard} which test is running. JUnit finds it as a service. */
public final class ServerGuardListener implements TestExecutionListener {
  private final Deque<TestIdentifier> running = new ArrayDeque<>();
  private boolean anyMarked;

  @Override
  public void testPlanExecutionStarted(TestPlan plan) {
    anyMarked = plan.countTestIdentifiers(ServerGuardListener::isMarked) > 0;
  }

  @Override
  public void executionStarted(TestIdentifier test) {
    running.push(test);
    update();
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    running.remove(test);
    update();
  }

  private void update() {
    TestIdentifier test = running.peek();
    // JUnit may initialize a class while only its engine, which has no parent, has started.
    // An invocation of a parameterized class has no tags of its own.
    boolean allowed =
        test == null
            || running.stream().anyMatch(ServerGuardListener::isMarked)
            || (test.getParentId().isEmpty() && anyMarked);
    ServerGuard.setUnmarkedTest(test == null || allowed ? null : test.getUniqueId());
  }

  private static boolean isMarked(TestIdentifier test) {
    return test.getTags().contains(TestTag.create(NeedsServer.TAG));
  }
}
