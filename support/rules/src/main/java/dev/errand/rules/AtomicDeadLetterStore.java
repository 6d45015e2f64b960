package dev.errand.rules;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.List;

/** Applies each request to a {@link DeadLetterStore} in a {@link Step} of its own. */
record AtomicDeadLetterStore(StepwiseStore store) implements DeadLetterStore {
  @Override
  public long count() {
    return store.applyFully(step -> step.deadLetters().count());
  }

  @Override
  public List<Position> list(Position after, int limit) {
    return store.applyFully(step -> step.deadLetters().list(after, limit));
  }

  @Override
  public List<Change> replay(List<String> ids) {
    return store.applyFully(step -> step.deadLetters().replay(ids));
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return store.applyFully(step -> step.deadLetters().purge(ids));
  }
}
