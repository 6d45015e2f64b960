package dev.errand.testkit.contract;

import dev.errand.core.Errands;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;

/**
 * The part of {@link BackendContract} that shows a plain transport to have gained the features of a
 * store: keys, results, limits, dependencies, workflows, schedules and the control of queues.
 * Extend it as {@link TransportContract} is extended.
 */
public abstract class PairingContract {
  private final Sandbox sandbox = new Sandbox(() -> Errands.paired(broker(), store()));

  /** For subclasses. */
  protected PairingContract() {}

  /** The broker under test, asked for once in each test. */
  protected abstract Broker broker();

  /** The store behind it, asked for once in each test. By default it is in memory. */
  protected Backend store() {
    return BackendContract.backendFor("memory://");
  }

  /** Deletes what a test left in a namespace. By default this does nothing. */
  protected void deleteNamespace(String namespace) {}

  @AfterEach
  final void cleanUp() {
    sandbox.cleanUp(this::deleteNamespace);
  }

  @Nested
  final class EngineCalls extends CallGroup {
    EngineCalls() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineResults extends ResultGroup {
    EngineResults() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineLimits extends LimitGroup {
    EngineLimits() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineDependencies extends DependencyGroup {
    EngineDependencies() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowRuns extends WorkflowRunGroup {
    EngineWorkflowRuns() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineScheduleControls extends ScheduleControlGroup {
    EngineScheduleControls() {
      super(PairingContract.this.sandbox);
    }
  }

  @Nested
  final class EngineQueues extends QueueControlGroup {
    EngineQueues() {
      super(PairingContract.this.sandbox);
    }
  }
}
