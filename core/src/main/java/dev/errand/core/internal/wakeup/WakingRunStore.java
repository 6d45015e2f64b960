package dev.errand.core.internal.wakeup;

import dev.errand.spi.Change;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Wakes workers for runs that are submitted. */
record WakingRunStore(RunStore store, WakeUps wakeUps) implements RunStore {
  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    List<Receipt> receipts = store.submit(runs);
    wakeUps.send(runs);
    return receipts;
  }

  @Override
  public List<StoredRun> read(List<String> ids, Detail detail) {
    return store.read(ids, detail);
  }

  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return store.readSome(ids, parts);
  }

  @Override
  public Optional<String> find(String task, String key) {
    return store.find(task, key);
  }

  @Override
  public Change cancel(String id) {
    return store.cancel(id);
  }
}
