package dev.errand.core.internal.run;

import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.platform.Ids;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The runs of one step. Their ids follow from the workflow's id, the step's name and the item's
 * index, so starting a step twice stores it once, and nothing has to list them.
 */
public final class StepRuns {

  private final TaskStore store;
  private final String idPrefix;
  private final int count;

  public StepRuns(TaskStore store, String workflowId, String step, int count) {
    this.store = store;
    this.idPrefix = Ids.childPrefix(workflowId, step);
    this.count = count;
  }

  public List<String> ids() {
    return new AbstractList<>() {
      @Override
      public String get(int index) {
        return Ids.childId(idPrefix, Objects.checkIndex(index, count));
      }

      @Override
      public int size() {
        return count;
      }
    };
  }

  /** Reads them in order, a part at a time as the stream is used. */
  public Stream<StoredRun> read(Set<RunStore.Part> parts) {
    return new RunReader(store).stream(ids(), parts);
  }
}
