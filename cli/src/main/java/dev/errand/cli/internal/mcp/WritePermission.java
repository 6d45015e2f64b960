package dev.errand.cli.internal.mcp;

import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The tasks whose runs and schedules an agent may change. */
final class WritePermission {
  private final Set<String> tasks = new TreeSet<>();

  /**
   * Each argument has names with commas between. Only no argument at all stands for every task, so
   * that a variable that is empty by mistake allows nothing.
   */
  WritePermission(List<String> arguments) {
    arguments.stream()
        .flatMap(names -> Stream.of(names.split(",", -1)))
        .forEach(name -> tasks.add(Checks.name("task name after --allow-write", name.strip())));
  }

  /** Whether the task is allowed, under this name or another that the catalogue gives it. */
  boolean allows(String task, KnownTasks known) {
    return tasks.isEmpty()
        || tasks.contains(task)
        || known.find(task).stream()
            .flatMap(info -> Stream.concat(Stream.of(info.name()), info.aliases().stream()))
            .anyMatch(tasks::contains);
  }

  void require(String task, KnownTasks known) {
    if (!allows(task, known)) {
      throw new IllegalArgumentException(
          "This server may not change the task %s. It may change only: %s."
              .formatted(Text.quote(task), String.join(", ", tasks)));
    }
  }
}
