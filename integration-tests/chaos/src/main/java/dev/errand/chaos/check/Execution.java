package dev.errand.chaos.check;

import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Returned;
import dev.errand.chaos.history.Entry.Started;
import dev.errand.chaos.history.Job;
import org.jspecify.annotations.Nullable;

/**
 * One call of a handler.
 *
 * @param start how it began
 * @param end how it ended, unless its process was killed first
 */
record Execution(Started start, @Nullable Returned end) {
  String id() {
    return start.execution();
  }

  String run() {
    return start.run();
  }

  Job job() {
    return start.job();
  }

  String worker() {
    return id().substring(0, id().indexOf('/'));
  }

  long endedAt() {
    return end == null ? Long.MAX_VALUE : end.at();
  }

  boolean endedWith(Ending ending) {
    return end != null && end.ending() == ending;
  }

  @Override
  public String toString() {
    return "execution %s (run %s, job %s)".formatted(id(), run(), job().name());
  }
}
