package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Task;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Counts what the checks ask of a value, in a client with no worker. */
class CostTest {
  private static final AtomicInteger TREES = new AtomicInteger();
  private static final AtomicInteger TREE_READS = new AtomicInteger();
  private static final AtomicInteger BEANS = new AtomicInteger();

  @RegisterExtension final Courier courier = new Courier();

  record Tree(List<Tree> children, Map<String, Instant> times, Optional<DayOfWeek> day, int[] ids) {
    Tree {
      TREES.incrementAndGet();
    }

    @Override
    public List<Tree> children() {
      TREE_READS.incrementAndGet();
      return children;
    }
  }

  static class Bean {
    public List<Object> values = List.of("a", 1);

    Bean() {
      BEANS.incrementAndGet();
    }
  }

  @Test
  void plainRecordIsOnlyWritten() {
    Tree tree = new Tree(List.of(), Map.of(), Optional.empty(), new int[0]);

    submitTenTimes(Task.of("tree", Tree.class), tree);

    assertThat(TREES).hasValue(1);
    assertThat(TREE_READS).hasValue(10);
  }

  @Test
  void otherClassIsReadBackOnce() {
    submitTenTimes(Task.of("bean", Bean.class), new Bean());

    assertThat(BEANS).hasValue(2);
  }

  private <P> void submitTenTimes(Task<P, Void> task, P payload) {
    for (int i = 0; i < 10; i++) {
      courier.errand().submit(task.call(payload));
    }
  }
}
