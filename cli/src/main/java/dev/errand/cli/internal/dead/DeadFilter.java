package dev.errand.cli.internal.dead;

import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Narrows the dead letters, as a picocli mixin. */
final class DeadFilter {
  private static final int PAGE_SIZE = 200;

  @Option(names = "--task", paramLabel = "TASK", description = "Only those of this task.")
  private @Nullable String task;

  @Option(names = "--queue", paramLabel = "QUEUE", description = "Only those of this queue.")
  private @Nullable String queue;

  boolean isGiven() {
    return task != null || queue != null;
  }

  /** What matches in one page of the whole list. */
  Page<RunStatus> page(DeadLetters dead, int size, @Nullable String cursor) {
    Page<RunStatus> page = cursor == null ? dead.list(size) : dead.list(size, cursor);
    return new Page<>(page.items().stream().filter(this::matches).toList(), page.next());
  }

  /** The ids of all that match. */
  List<String> ids(DeadLetters dead) {
    List<String> ids = new ArrayList<>();
    String cursor = null;
    do {
      Page<RunStatus> page = page(dead, PAGE_SIZE, cursor);
      page.items().forEach(run -> ids.add(run.id()));
      cursor = page.next().orElse(null);
    } while (cursor != null);
    return ids;
  }

  private boolean matches(RunStatus run) {
    return (task == null || task.equals(run.task()))
        && (queue == null || queue.equals(run.queue()));
  }
}
