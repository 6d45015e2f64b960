package dev.errand.rules;

import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.StepStore;
import java.util.List;
import java.util.Optional;

/** Applies each request to a {@link StepStore} in an {@link Operation} of its own. */
record AtomicStepStore(RulesStore store) implements StepStore {
  @Override
  public Optional<Family> read(String id) {
    return store.applyToRuns(List.of(id), operation -> operation.steps().read(id));
  }

  @Override
  public boolean add(String id, long token, String group, List<NewRun> children, boolean reopen) {
    return store.applyAndPropagate(
        operation -> operation.steps().add(id, token, group, children, reopen));
  }

  @Override
  public boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    return store.applyAndPropagate(
        operation -> operation.steps().addHandled(id, token, group, children, reopen));
  }

  @Override
  public Portion<Member> members(List<String> ids) {
    return store.applyToRuns(ids, operation -> operation.steps().members(ids));
  }

  @Override
  public boolean checkpoint(String id, long token, byte[] checkpoint) {
    return store.applyAndPropagate(
        operation -> operation.steps().checkpoint(id, token, checkpoint));
  }
}
