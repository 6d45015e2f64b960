package dev.errand.rules;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.List;

/** Applies each request to a {@link DeadLetterStore} in a {@link Operation} of its own. */
record AtomicDeadLetterStore(RulesStore store) implements DeadLetterStore {
  @Override
  public long count() {
    return store.applyAndPropagate(operation -> operation.deadLetters().count());
  }

  @Override
  public List<Position> list(Position after, int limit) {
    return store.applyAndPropagate(operation -> operation.deadLetters().list(after, limit));
  }

  @Override
  public List<Change> replay(List<String> ids) {
    return store.applyAndPropagate(operation -> operation.deadLetters().replay(ids));
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return store.applyAndPropagate(operation -> operation.deadLetters().purge(ids));
  }
}
