package dev.errand.chaos.node;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.admin.Page;
import dev.errand.admin.RunFilter;
import dev.errand.chaos.history.Journal;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Writes down what the backend holds when the work is over. */
final class Auditor {
  private static final int PAGE = 1000;

  private final Errand errand;
  private final Journal journal;

  Auditor(Errand errand, Journal journal) {
    this.errand = errand;
    this.journal = journal;
  }

  /** How many runs have not ended, as far as the backend can count them. */
  long open() throws InterruptedException {
    return Outages.retry(() -> errand.admin().queues().list()).stream()
        .mapToLong(queue -> queue.length() + queue.running())
        .sum();
  }

  long liveWorkers() throws InterruptedException {
    return Outages.retry(() -> errand.admin().workers()).size();
  }

  void listRuns() throws InterruptedException {
    list(
        () -> errand.admin().runs(RunFilter.all(), PAGE),
        cursor -> errand.admin().runs(RunFilter.all(), PAGE, cursor));
  }

  void listDeadLetters() throws InterruptedException {
    list(
        () -> errand.admin().deadLetters().list(PAGE),
        cursor -> errand.admin().deadLetters().list(PAGE, cursor));
  }

  /** For the runs that no list has. One that is gone gets no entry. */
  void read(List<String> runs) throws InterruptedException {
    for (String run : runs) {
      Outages.retry(() -> errand.admin().run(run).map(Run::status))
          .ifPresent(status -> journal.write(Observations.of(status)));
    }
  }

  private void list(Supplier<Page<RunStatus>> first, Function<String, Page<RunStatus>> next)
      throws InterruptedException {
    Page<RunStatus> page = Outages.retry(first);
    while (true) {
      page.items().forEach(status -> journal.write(Observations.of(status)));
      if (page.next().isEmpty()) {
        return;
      }
      String cursor = page.next().get();
      page = Outages.retry(() -> next.apply(cursor));
    }
  }
}
