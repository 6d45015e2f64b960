package dev.errand.chaos;

import dev.errand.chaos.backend.Backend;
import dev.errand.chaos.backend.Target;
import dev.errand.chaos.check.History;
import dev.errand.chaos.history.Entry.Leftover;
import dev.errand.chaos.history.Journal;
import dev.errand.chaos.history.Journals;
import dev.errand.chaos.node.NodeCommand;
import dev.errand.chaos.node.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What a trial and a soak have in common: the servers, the processes, and their journals. */
final class TestEnvironment implements AutoCloseable {
  /** How long a count may stand still before what it counts is taken to be stuck. */
  private static final Duration STALL = Duration.ofSeconds(60);

  private static final long POLL_MILLIS = 200;

  final Backend backend;
  final Path directory;
  final Target target;
  final Journal journal;
  final Journals journals;
  final Fleet fleet;
  final FaultRunner faultRunner;

  TestEnvironment(Backend backend, Path directory) throws IOException {
    this.backend = backend;
    this.directory = Files.createDirectories(directory).toAbsolutePath();
    this.journal = new Journal(this.directory, "conductor");
    this.journals = new Journals(this.directory);
    this.target = backend.start(this.directory);
    this.fleet = new Fleet(this.directory, journals, backend.isShared());
    this.faultRunner = new FaultRunner(journal, fleet, target);
  }

  void start(Load load, Duration retention, boolean awaitsAll)
      throws IOException, InterruptedException {
    new Settings(
            target.url(),
            target.store(),
            backend.isStateful(),
            load.seed(),
            retention.toSeconds(),
            awaitsAll)
        .write(directory);
    fleet.start(load);
  }

  /** Stops the producers, and waits for the work that is left. */
  void drain() throws InterruptedException {
    faultRunner.finish();
    fleet.askProducers(NodeCommand.STOP_PRODUCING);
    if (backend.isStateful()) {
      expectNone("runs that have not ended", () -> fleet.auditor().ask(NodeCommand.COUNT_OPEN));
      expectNone("waits that have not ended", () -> fleet.askProducers(NodeCommand.COUNT_WAITS));
    } else {
      // A run between two delay queues can be missing from one count, so it takes two.
      expectNone("queues with messages", () -> target.leftovers().size());
      expectNone("queues with messages", () -> target.leftovers().size());
    }
  }

  /** Waits for a count to fall to zero, and records a leftover if the count stalls first. */
  boolean expectNone(String what, Count count) throws InterruptedException {
    long least = Long.MAX_VALUE;
    long fellAt = System.nanoTime();
    for (long left = count.read(); left > 0; left = count.read()) {
      if (left < least) {
        least = left;
        fellAt = System.nanoTime();
      } else if (System.nanoTime() - fellAt > STALL.toNanos()) {
        journal.write(new Leftover(left + " " + what));
        return false;
      }
      fleet.checkProducers();
      Thread.sleep(POLL_MILLIS);
    }
    return true;
  }

  History history() {
    return new History(journals.entries(), backend.isStateful());
  }

  @Override
  public void close() {
    try (journal;
        target;
        fleet) {
      faultRunner.close();
    }
  }

  /** A number that a process or a server is asked for. */
  @FunctionalInterface
  interface Count {
    long read() throws InterruptedException;
  }
}
