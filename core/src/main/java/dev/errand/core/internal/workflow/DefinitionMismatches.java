package dev.errand.core.internal.workflow;

import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.call.WorkerDescription;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.internal.Text;
import dev.errand.spi.Settlement;
import dev.errand.spi.StepStore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Handles a run that is incompatible with this worker's definition of its workflow, as happens in a
 * rolling deploy. The run goes back to its queue for other workers. It fails only after no
 * compatible worker has taken it for a while.
 */
final class DefinitionMismatches {
  private static final Logger LOG = LoggerFactory.getLogger(DefinitionMismatches.class);

  /** How long a run waits while every live worker has this worker's definition. */
  private static final long SHORT_WAIT_MILLIS = 30_000;

  /** How long it waits while some live worker has another. */
  private static final long LONG_WAIT_MILLIS = 3_600_000;

  private static final long MAX_DELAY_MILLIS = 10_000;

  private final Engine engine;
  private final String fingerprint;

  DefinitionMismatches(Engine engine, String fingerprint) {
    this.engine = engine;
    this.fingerprint = fingerprint;
  }

  /**
   * Hands the run back.
   *
   * @throws WorkflowFailure the given one, if the run has waited long enough
   */
  Settlement handBack(Attempt attempt, StepStore.Family family, WorkflowFailure mismatch) {
    long now = engine.store.now();
    Checkpoint stored = Checkpoint.read(family.checkpoint());
    Checkpoint.Mismatch noted = stored.mismatch();
    if (noted == null
        || noted.version() != family.version()
        || noted.replays() != family.replays()) {
      noted = new Checkpoint.Mismatch(now, family.version(), family.replays());
      byte[] checkpoint =
          RecordCodec.write(new Checkpoint(stored.replays(), stored.steps(), noted));
      engine.store.steps().checkpoint(attempt.runId(), attempt.claim.token(), checkpoint);
      LOG.info(
          "Run {} of the workflow {} waits for a worker whose definition fits it.",
          attempt.runId(),
          Text.quote(attempt.task()));
    }
    long waited = now - noted.since();
    if (waited >= LONG_WAIT_MILLIS
        || (waited >= SHORT_WAIT_MILLIS && !otherDefinitionIsLive(attempt))) {
      throw mismatch;
    }
    attempt.context.progress(
        stored.steps().stream().filter(Checkpoint.Entry::hasBegun).count(),
        stored.steps().size(),
        "Waiting for a worker whose definition fits.");
    long delay = waited < SHORT_WAIT_MILLIS ? Math.min(waited / 4, 2000) : MAX_DELAY_MILLIS;
    return attempt.releaseToOthers(now, delay);
  }

  private boolean otherDefinitionIsLive(Attempt attempt) {
    for (WorkerDescription worker : engine.catalogue.descriptions()) {
      boolean serves =
          worker.info().queues().containsKey(attempt.queue())
              && worker.namesOf(attempt.claim.task()).findAny().isPresent();
      if (serves && !fingerprint.equals(worker.workflows().get(attempt.task()))) {
        return true;
      }
    }
    return false;
  }
}
