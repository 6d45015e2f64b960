package dev.errand.core.internal.wakeup;

import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.StepStore;
import java.util.List;
import java.util.Optional;

/** Wakes workers for children that are added. */
record WakingStepStore(StepStore store, WakeUps wakeUps) implements StepStore {
  @Override
  public Optional<Family> read(String id) {
    return store.read(id);
  }

  @Override
  public boolean add(String id, long token, String group, List<NewRun> children, boolean reopen) {
    boolean stored = store.add(id, token, group, children, reopen);
    wakeUps.send(children);
    return stored;
  }

  @Override
  public boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    boolean stored = store.addHandled(id, token, group, children, reopen);
    wakeUps.send(children);
    return stored;
  }

  @Override
  public Portion<Member> members(List<String> ids) {
    return store.members(ids);
  }

  @Override
  public boolean checkpoint(String id, long token, byte[] checkpoint) {
    return store.checkpoint(id, token, checkpoint);
  }
}
