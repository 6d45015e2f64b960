package dev.errand.testkit;

import dev.errand.Errand;
import dev.errand.Occurrence;
import dev.errand.TaskContext;
import dev.errand.admin.ScheduleInfo;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** Counts the runs of one schedule, and pauses it at the last. */
final class Countdown {
  private final Errand errand;
  private final String schedule;
  private final int most;
  private final Optional<String> earlier;
  private final Set<String> counted = new HashSet<>();
  private final Set<String> unended = new HashSet<>();

  Countdown(Errand errand, String schedule, int most) {
    this.errand = errand;
    this.schedule = schedule;
    this.most = most;
    this.earlier = errand.schedules().get(schedule).flatMap(ScheduleInfo::lastRunId);
  }

  /** A schedule with no interval never lets its workers rest, so its runs count as they start. */
  void starting(TaskContext attempt) {
    if (attempt.occurrence().map(Occurrence::schedule).filter(schedule::equals).isPresent()) {
      note(attempt.runId());
    }
  }

  /** Asked while the workers are idle. It also counts a run that has yet to start. */
  synchronized boolean isOver() {
    Optional<ScheduleInfo> info = errand.schedules().get(schedule);
    info.flatMap(ScheduleInfo::lastRunId).ifPresent(this::note);
    unended.removeIf(
        id -> errand.admin().run(id).map(run -> run.status().state().isEnded()).orElse(true));
    boolean active = info.isPresent() && info.get().state() == ScheduleInfo.State.ACTIVE;
    return unended.isEmpty() && (!active || counted.size() >= most);
  }

  synchronized int count() {
    return counted.size();
  }

  private synchronized void note(String id) {
    if (!earlier.equals(Optional.of(id)) && counted.add(id)) {
      unended.add(id);
      if (counted.size() == most) {
        errand.schedules().pause(schedule);
      }
    }
  }
}
