package dev.errand.core.internal.workflow;

import dev.errand.BackendException;
import dev.errand.FailureReason;
import dev.errand.Progress;
import dev.errand.RunEvent;
import dev.errand.Task;
import dev.errand.TypeToken;
import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.attempt.Binding;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.internal.Action;
import dev.errand.internal.Graph;
import dev.errand.internal.Node;
import dev.errand.internal.Text;
import dev.errand.spi.Settlement;
import dev.errand.spi.StepStore;
import dev.errand.workflow.Workflow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Replaces the handler for a workflow. Each time that a worker claims the run, it starts the steps
 * that can start, and suspends the run until one ends. It stores each decision before it acts on
 * it, and every action can be repeated, so a worker may die at any point.
 */
public final class WorkflowDriver<P, R> implements Binding.Driver<P> {
  private static final Logger LOG = LoggerFactory.getLogger(WorkflowDriver.class);
  private static final long OUTAGE_DELAY_MILLIS = 250;

  /** The group of the child that ends at the timeout. No step can have this name. */
  private static final String TIMER_GROUP = "";

  private final Engine engine;
  private final Graph<P, R> graph;
  private final WorkflowStructure structure;
  private final DefinitionMismatches mismatches;
  private final Task<Void, Void> timerTask;

  public WorkflowDriver(Engine engine, Workflow<P, R> workflow) {
    this.engine = engine;
    this.graph = Graph.of(workflow);
    this.structure = new WorkflowStructure(graph);
    this.mismatches = new DefinitionMismatches(engine, structure.fingerprint());
    this.timerTask =
        Graph.stepTask(
            workflow.task(), TIMER_GROUP, TypeToken.of(Void.class), TypeToken.of(Void.class));
  }

  @Override
  public String fingerprint() {
    return structure.fingerprint();
  }

  /** Returns the tasks and workflows that the steps run, and the task of the timeout's timer. */
  public List<Action.Target<?, ?>> targets() {
    List<Action.Target<?, ?>> targets = new ArrayList<>();
    targets.add(new Action.Target<>(timerTask, (payload, context) -> null, null));
    for (Node<?> node : graph.nodes()) {
      if (node instanceof Action<?> action) {
        targets.add(action.target);
      }
    }
    return targets;
  }

  @Override
  public Settlement drive(Attempt attempt, @Nullable P payload) {
    try {
      Optional<StepStore.Family> family = engine.store.steps().read(attempt.runId());
      return family.isEmpty()
          ? attempt.release(0)
          : driveIfCompatible(attempt, payload, family.get());
    } catch (BackendException e) {
      LOG.debug("Workflow run {} goes back for now: {}", attempt.runId(), e.getMessage());
      return attempt.release(OUTAGE_DELAY_MILLIS);
    } catch (WorkflowFailure stop) {
      LOG.warn(
          "Run {} of the workflow {} {} ({}).",
          attempt.runId(),
          Text.quote(attempt.task()),
          attempt.describeFailure(),
          stop.reason);
      attempt.failure = stop.failure;
      return new Settlement.Failed(
          attempt.runId(),
          attempt.claim.token(),
          stop.reason,
          RecordCodec.write(stop.failure),
          true);
    }
  }

  private Settlement driveIfCompatible(
      Attempt attempt, @Nullable P payload, StepStore.Family family) {
    try {
      return drive(attempt, payload, family);
    } catch (WorkflowFailure stop) {
      if (stop.reason != FailureReason.DEFINITION_CHANGED) {
        throw stop;
      }
      return mismatches.handBack(attempt, family, stop);
    }
  }

  private Settlement drive(Attempt attempt, @Nullable P payload, StepStore.Family family) {
    Checkpoint stored = Checkpoint.read(family.checkpoint());
    if (family.checkpoint().length == 0) {
      engine.events.emit(
          RunEvent.Kind.STARTED, attempt.runId(), attempt.task(), attempt.queue(), 1, "", null);
    }
    Map<String, Checkpoint.Entry> steps = structure.merge(stored);
    StepValues values = new StepValues(engine, attempt.runId(), payload, steps);
    WorkflowPlan plan =
        new WorkflowPlan(steps, family.groups(), values, family.replays() != stored.replays());
    boolean finished;
    R result;
    try {
      finished = plan.visit(graph);
      result = finished ? values.need(graph.result(), "the result") : null;
    } catch (WorkflowFailure stop) {
      if (stop.reason != FailureReason.DEFINITION_CHANGED) {
        save(attempt, stored, new Checkpoint(stored.replays(), List.copyOf(steps.values())));
      }
      throw stop;
    } finally {
      Progress progress = plan.progress(graph);
      attempt.report(progress);
    }
    Checkpoint decided = new Checkpoint(stored.replays(), List.copyOf(steps.values()));

    StepLauncher launcher = new StepLauncher(engine, attempt);
    boolean held =
        save(attempt, stored, decided) && (finished || enforceTimeout(attempt, family, launcher));
    for (WorkflowPlan.Launch launch : plan.launches()) {
      held = held && launcher.launch(launch.action(), launch.payloads(), launch.reopen());
    }
    if (!held || !save(attempt, decided, new Checkpoint(family.replays(), decided.steps()))) {
      return attempt.release(0);
    }
    if (finished) {
      return succeed(attempt, result);
    }
    // A cancelled step that still executes cannot be reopened yet, and nothing signals when it can.
    // Suspending on an old version queues the workflow again.
    boolean requeue = plan.launches().stream().anyMatch(WorkflowPlan.Launch::reopen);
    return new Settlement.Suspended(
        attempt.runId(), attempt.claim.token(), family.version() - (requeue ? 1 : 0));
  }

  private boolean save(Attempt attempt, Checkpoint old, Checkpoint next) {
    return next.equals(old)
        || engine
            .store
            .steps()
            .checkpoint(attempt.runId(), attempt.claim.token(), RecordCodec.write(next));
  }

  private boolean enforceTimeout(Attempt attempt, StepStore.Family family, StepLauncher launcher) {
    long timeout = family.replays() > 0 ? 0 : attempt.options().timeoutOr(graph.workflow().task());
    StepStore.Tally tally = family.groups().getOrDefault(TIMER_GROUP, StepStore.Tally.NONE);
    if (timeout > 0 && tally.total() > tally.open() + tally.failed()) {
      throw new WorkflowFailure(
          FailureReason.TIMED_OUT, "The workflow outlasted its timeout.", null);
    }
    return timeout == 0
        || tally.total() > 0
        || launcher.startTimeoutTimer(timerTask, TIMER_GROUP, timeout);
  }

  private Settlement succeed(Attempt attempt, @Nullable R result) {
    try {
      byte[] json = engine.json.write("result", graph.workflow().task().resultType(), result);
      return new Settlement.Succeeded(attempt.runId(), attempt.claim.token(), json);
    } catch (IllegalArgumentException e) {
      throw new WorkflowFailure(
          FailureReason.UNWRITABLE_RESULT, String.valueOf(e.getMessage()), null);
    }
  }
}
