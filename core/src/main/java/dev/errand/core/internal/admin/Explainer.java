package dev.errand.core.internal.admin;

import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.Explanation;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Obstacle;
import dev.errand.admin.Strike;
import dev.errand.core.internal.call.WorkerDescription;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.StoredRunStatus;
import dev.errand.core.internal.strike.FieldMatcher;
import dev.errand.core.internal.strike.StoredStrike;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.InspectionStore.ClosedGate;
import dev.errand.spi.InspectionStore.Standing;
import dev.errand.spi.StoredRun;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Collects the obstacles that keep one run from starting, from the store, the strikes and the live
 * workers.
 */
final class Explainer {
  private static final int MAX_READS = 5;
  private static final Set<StepState> OPEN =
      EnumSet.of(StepState.SCHEDULED, StepState.WAITING, StepState.QUEUED, StepState.RUNNING);

  private final Engine engine;
  private final StoredRun run;
  private final RunStatus status;
  private final long now;
  private final List<Obstacle> obstacles = new ArrayList<>();

  private Explainer(Engine engine, StoredRun run) {
    this.engine = engine;
    this.run = run;
    this.status = StoredRunStatus.of(engine, run);
    this.now = engine.store.now();
  }

  static Optional<Explanation> explain(Engine engine, String id) {
    for (int reads = 1; ; reads++) {
      StoredRun run = engine.read(id, RunReader.EVERYTHING).orElse(null);
      if (run == null) {
        return Optional.empty();
      }
      boolean pending = !run.state().isEnded() && run.state() != RunState.RUNNING;
      Optional<Standing> standing =
          pending ? engine.store.inspection().standing(id) : Optional.empty();
      // The run can change state between the two reads. If it did, read both again.
      boolean moved = pending && standing.filter(read -> read.state() == run.state()).isEmpty();
      if (!moved || reads == MAX_READS) {
        Explainer explainer = new Explainer(engine, run);
        standing.ifPresent(explainer::collectObstacles);
        return Optional.of(
            new Explanation(
                explainer.status, Instant.ofEpochMilli(explainer.now), explainer.obstacles));
      }
    }
  }

  private void collectObstacles(Standing standing) {
    if (run.dueAt() > now) {
      obstacles.add(
          new Obstacle.NotDue(
              status.dueAt(), Duration.ofMillis(run.dueAt() - now), run.attempts()));
    }
    if (standing.unmet() > 0) {
      obstacles.add(new Obstacle.OpenDependencies(standing.unmet(), standing.dependencies()));
    }
    if (standing.keyHolder() != null) {
      obstacles.add(new Obstacle.BusyKey(standing.keyHolder()));
    }
    if (standing.suspended()) {
      List<String> steps =
          status.steps().stream()
              .filter(step -> OPEN.contains(step.state()))
              .map(StepStatus::name)
              .toList();
      obstacles.add(new Obstacle.OpenSteps(steps, standing.children()));
    }
    standing.gates().forEach(this::addGate);
    if (engine.store.queues().info(run.queue()).paused()) {
      obstacles.add(new Obstacle.PausedQueue(run.queue()));
    }
    List<WorkerDescription> workers = engine.catalogue.descriptions();
    addStrikes(workers);
    addWorkers(workers);
    if (standing.alone()) {
      obstacles.add(new Obstacle.NeedsEmptyWorker());
    }
    if (obstacles.isEmpty()) {
      int max = InspectionStore.MOST_EXAMINED;
      // A scheduled run that is due has yet to be queued, behind those that are.
      long ahead =
          run.state() == RunState.QUEUED
              ? standing.ahead()
              : engine.store.queues().info(run.queue()).queued();
      Optional<Obstacle> full = fullWorkers(workers);
      if (ahead > 0 || full.isEmpty()) {
        obstacles.add(new Obstacle.RunsAhead((int) Math.min(ahead, max), ahead <= max));
      }
      full.ifPresent(obstacles::add);
    }
  }

  private void addGate(ClosedGate closed) {
    String limit = GateDescriptions.describe(closed.gate());
    Optional<Instant> roomAt =
        Optional.of(closed.nextRoomAt()).filter(time -> time > 0).map(Instant::ofEpochMilli);
    switch (closed.gate().kind()) {
      case RATE -> obstacles.add(new Obstacle.RateLimited(limit, roomAt));
      case BREAKER -> {
        if (run.dueAt() <= Math.max(now, closed.nextRoomAt())) {
          obstacles.add(new Obstacle.OpenBreaker(limit, roomAt, closed.holders()));
        }
      }
      default ->
          obstacles.add(new Obstacle.ConcurrencyLimit(limit, closed.held(), closed.holders()));
    }
  }

  private void addStrikes(List<WorkerDescription> workers) {
    Set<String> names = new HashSet<>(Set.of(run.task()));
    workers.stream().flatMap(worker -> worker.namesOf(run.task())).forEach(names::add);
    for (Strike strike : StoredStrike.readAll(engine.store.documents())) {
      if (names.contains(strike.task().orElse(run.task()))
          && strike.condition().map(this::meets).orElse(true)) {
        obstacles.add(new Obstacle.Struck(strike));
      }
    }
  }

  private boolean meets(FieldCondition condition) {
    return FieldMatcher.meets(engine.json.mapper.getFactory(), run.payload(), condition);
  }

  private void addWorkers(List<WorkerDescription> workers) {
    List<String> served =
        workers.stream()
            .filter(this::knowsTask)
            .flatMap(worker -> worker.info().queues().keySet().stream())
            .distinct()
            .sorted()
            .toList();
    if (!served.contains(run.queue())) {
      obstacles.add(new Obstacle.NoWorker(run.task(), run.queue(), served));
    }
  }

  private Optional<Obstacle> fullWorkers(List<WorkerDescription> workers) {
    List<WorkerDescription> capable =
        workers.stream()
            .filter(worker -> knowsTask(worker) && worker.info().queues().containsKey(run.queue()))
            .toList();
    if (capable.stream()
        .anyMatch(worker -> worker.info().running() < worker.info().concurrency())) {
      return Optional.empty();
    }
    Map<String, Integer> held = new TreeMap<>();
    capable.forEach(
        worker -> worker.held().forEach((task, runs) -> held.merge(task, runs, Integer::sum)));
    List<String> running =
        engine.store.queues().runs(run.queue(), RunState.RUNNING, InspectionStore.MOST_NAMED);
    return Optional.of(new Obstacle.FullWorkers(capable.size(), held, running));
  }

  private boolean knowsTask(WorkerDescription worker) {
    return worker.namesOf(run.task()).findAny().isPresent();
  }
}
