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
  private final int maxRuns;
  private final Optional<String> previousRunId;
  private final Set<String> counted = new HashSet<>();
  private final Set<String> unended = new HashSet<>();

  Countdown(Errand errand, String schedule, int maxRuns) {
    this.errand = errand;
    this.schedule = schedule;
    this.maxRuns = maxRuns;
    this.previousRunId = errand.schedules().get(schedule).flatMap(ScheduleInfo::lastRunId);
  }

  /**
   * Counts a run as it starts, since a schedule with no interval never lets its workers be idle.
   */
  void starting(TaskContext attempt) {
    if (attempt.occurrence().map(Occurrence::schedule).filter(schedule::equals).isPresent()) {
      countRun(attempt.runId());
    }
  }

  /** Called while the workers are idle. It also counts a run that has yet to start. */
  synchronized boolean isOver() {
    Optional<ScheduleInfo> info = errand.schedules().get(schedule);
    info.flatMap(ScheduleInfo::lastRunId).ifPresent(this::countRun);
    unended.removeIf(
        id -> errand.admin().run(id).map(run -> run.status().state().isEnded()).orElse(true));
    boolean active = info.isPresent() && info.get().state() == ScheduleInfo.State.ACTIVE;
    return unended.isEmpty() && (!active || counted.size() >= maxRuns);
  }

  synchronized int count() {
    return counted.size();
  }

  private synchronized void countRun(String id) {
    if (!previousRunId.equals(Optional.of(id)) && counted.add(id)) {
      unended.add(id);
      if (counted.size() == maxRuns) {
        errand.schedules().pause(schedule);
      }
    }
  }
}
