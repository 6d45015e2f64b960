package dev.errand.testkit.contract;

import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import java.util.ServiceLoader;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;

/**
 * The contract suite, as a JUnit 5 test class. Extend it and supply the backend:
 *
 * <pre>{@code
 * class AcmeContractTest extends BackendContract {
 *   protected Backend backend() {
 *     return backendFor("acme://localhost");
 *   }
 * }
 * }</pre>
 *
 * <p>The groups named {@code Store...} call the SPI on a clock that they move, and those named
 * {@code Engine...} run real workers through the public API. Each test has namespaces of its own.
 *
 * <p>The property tests run 20 random histories from the seed 1. The system properties {@code
 * errand.contract.histories} and {@code errand.seed} change those numbers. {@code
 * errand.contract.seed} sets the seed of this suite alone.
 */
public abstract class BackendContract {
  final Sandbox sandbox = new Sandbox(this::backend);

  /** For subclasses. */
  protected BackendContract() {}

  /**
   * The backend under test, asked for once in each test. The stores that it opens on one namespace
   * must share their state.
   */
  protected abstract Backend backend();

  /**
   * Deletes what a test left in a namespace, after its clients have closed. By default this does
   * nothing, which suits a server that is thrown away.
   */
  protected void deleteNamespace(String namespace) {}

  /**
   * The backend that {@link ServiceLoader} finds for a URL.
   *
   * @throws IllegalArgumentException if no provider has the URL's scheme
   */
  public static Backend backendFor(String url) {
    String scheme = url.substring(0, Math.max(0, url.indexOf(':')));
    for (BackendProvider provider : ServiceLoader.load(BackendProvider.class)) {
      if (provider.schemes().contains(scheme)) {
        return provider.backend(url);
      }
    }
    throw new IllegalArgumentException(
        "No BackendProvider has the scheme \"" + scheme + "\". List yours in META-INF/services.");
  }

  @AfterEach
  final void cleanUp() {
    sandbox.cleanUp(this::deleteNamespace);
  }

  @Nested
  final class StoreSubmits extends SubmitGroup {
    StoreSubmits() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StorePortions extends PortionGroup {
    StorePortions() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineFallbacks extends FallbackGroup {
    EngineFallbacks() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineCatchUp extends CatchUpGroup {
    EngineCatchUp() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreKeys extends KeyGroup {
    StoreKeys() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreOrder extends OrderGroup {
    StoreOrder() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreSettlements extends SettlementGroup {
    StoreSettlements() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreLeases extends LeaseGroup {
    StoreLeases() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreEndings extends EndingGroup {
    StoreEndings() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineHistory extends HistoryGroup {
    EngineHistory() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreRetention extends RetentionGroup {
    StoreRetention() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreQueues extends QueueGroup {
    StoreQueues() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreDocuments extends DocumentGroup {
    StoreDocuments() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreHints extends HintGroup {
    StoreHints() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreSlotGates extends SlotGateGroup {
    StoreSlotGates() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreTimeGates extends TimeGateGroup {
    StoreTimeGates() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreDependencies extends DependencyStoreGroup {
    StoreDependencies() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreDependencyProperties extends DependencyPropertyGroup {
    StoreDependencyProperties() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreFamilies extends FamilyGroup {
    StoreFamilies() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class StoreProperties extends PropertyGroup {
    StoreProperties() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EnginePayloads extends PayloadGroup {
    EnginePayloads() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineCalls extends CallGroup {
    EngineCalls() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineResults extends ResultGroup {
    EngineResults() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineFailures extends FailureGroup {
    EngineFailures() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkers extends WorkerGroup {
    EngineWorkers() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineShutdown extends ShutdownGroup {
    EngineShutdown() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineDependencies extends DependencyGroup {
    EngineDependencies() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowSteps extends WorkflowStepGroup {
    EngineWorkflowSteps() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowRuns extends WorkflowRunGroup {
    EngineWorkflowRuns() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowFailures extends WorkflowFailureGroup {
    EngineWorkflowFailures() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowChanges extends WorkflowChangeGroup {
    EngineWorkflowChanges() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineWorkflowProperties extends WorkflowPropertyGroup {
    EngineWorkflowProperties() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineQueues extends QueueControlGroup {
    EngineQueues() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineStrikes extends StrikeGroup {
    EngineStrikes() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineBuiltIns extends BuiltInGroup {
    EngineBuiltIns() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineListeners extends ListenerGroup {
    EngineListeners() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineMiddleware extends MiddlewareGroup {
    EngineMiddleware() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineMetrics extends MetricsGroup {
    EngineMetrics() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineConcurrency extends ConcurrencyGroup {
    EngineConcurrency() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineListings extends ListingGroup {
    EngineListings() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineExplanations extends ExplanationGroup {
    EngineExplanations() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineDocuments extends CollectionGroup {
    EngineDocuments() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineLimits extends LimitGroup {
    EngineLimits() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineSchedules extends ScheduleGroup {
    EngineSchedules() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EngineScheduleControls extends ScheduleControlGroup {
    EngineScheduleControls() {
      super(BackendContract.this.sandbox);
    }
  }

  @Nested
  final class EnginePerpetuals extends PerpetualGroup {
    EnginePerpetuals() {
      super(BackendContract.this.sandbox);
    }
  }
}
