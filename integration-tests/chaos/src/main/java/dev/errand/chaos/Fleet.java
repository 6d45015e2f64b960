package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.backend.Injector;
import dev.errand.chaos.history.Journals;
import dev.errand.chaos.history.Policy;
import dev.errand.chaos.node.NodeCommand;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** The producers and workers of a trial, and the faults that can hit a worker. */
final class Fleet implements AutoCloseable {
  private static final List<Duration> SKEWS =
      List.of(Duration.ofSeconds(10), Duration.ofHours(1), Duration.ofDays(400));

  private final Path directory;
  private final Journals journals;
  private final boolean shared;
  private final List<NodeProcess> producers = new ArrayList<>();
  private final List<NodeProcess> workers = new CopyOnWriteArrayList<>();
  private final List<SkewedClock> clocks = new ArrayList<>();
  private int started;

  /** A backend that is not shared gets one process, which produces and works. */
  Fleet(Path directory, Journals journals, boolean shared) {
    this.directory = directory;
    this.journals = journals;
    this.shared = shared;
  }

  /** Starts the processes, and returns when all of them are working. */
  void start(Load load) throws InterruptedException {
    for (int i = 1; i <= (shared ? load.producers() : 1); i++) {
      producers.add(new NodeProcess(directory, journals, "producer-" + i, List.of()));
    }
    for (int i = 0; shared && i < load.workers(); i++) {
      clocks.add(new SkewedClock(directory.resolve("clock-" + i)));
      workers.add(newWorker(i));
    }
    if (!shared) {
      workers.addAll(producers);
    }
    for (NodeProcess worker : workers) {
      worker.ask(NodeCommand.WORK);
    }
    for (int i = 0; i < producers.size(); i++) {
      producers.get(i).ask(NodeCommand.PRODUCE, i, 60L * load.rate() / producers.size());
    }
  }

  /**
   * The faults of workers, which are injected one at a time. With a single process there is no
   * kill, which would end the backend, and no skew, which would move the backend's clock.
   */
  Map<Fault, Injector> faults() {
    Map<Fault, Injector> faults = new EnumMap<>(Fault.class);
    faults.put(Fault.FREEZE, this::freeze);
    faults.put(Fault.CLOSE, this::replaceInPlace);
    if (shared) {
      faults.put(Fault.KILL, this::kill);
      faults.put(Fault.SKEW, this::skew);
    }
    return faults;
  }

  /** A process that no fault has hit, if there is one. */
  NodeProcess auditor() {
    return producers.get(0);
  }

  /** Sends the command to every producer, and returns the sum of their answers. */
  long askProducers(NodeCommand order) throws InterruptedException {
    return ask(producers, order);
  }

  void askWorkers(NodeCommand order) throws InterruptedException {
    ask(workers, order);
  }

  void sample() throws InterruptedException {
    ask(
        Stream.concat(producers.stream(), workers.stream()).distinct().toList(),
        NodeCommand.SAMPLE);
  }

  /**
   * Throws if a producer has died. A worker may be dead by an injected fault, so its death is
   * noticed only at its next command.
   */
  void checkProducers() {
    producers.forEach(NodeProcess::checkAlive);
  }

  @Override
  public void close() {
    producers.forEach(NodeProcess::close);
    workers.forEach(NodeProcess::close);
  }

  private static long ask(List<NodeProcess> nodes, NodeCommand order) throws InterruptedException {
    long sum = 0;
    for (NodeProcess node : nodes) {
      sum += node.ask(order);
    }
    return sum;
  }

  private NodeProcess newWorker(int index) {
    started++;
    NodeProcess worker =
        new NodeProcess(directory, journals, "worker-" + started, clocks.get(index).prefix());
    SkewedClock.cleanUpAfter(worker.process);
    return worker;
  }

  private int kill(SplittableRandom random) throws InterruptedException {
    int index = random.nextInt(workers.size());
    workers.get(index).checkAlive();
    workers.get(index).close();
    workers.set(index, newWorker(index));
    workers.get(index).ask(NodeCommand.WORK);
    return 1;
  }

  private int freeze(SplittableRandom random) throws InterruptedException {
    NodeProcess worker = workers.get(random.nextInt(workers.size()));
    worker.checkAlive();
    worker.process.freeze();
    // Two freezes in three outlast the lease.
    Thread.sleep(Math.round(Policy.LEASE.toMillis() * random.nextDouble(0.5, 2)));
    worker.process.thaw();
    return 1;
  }

  private int replaceInPlace(SplittableRandom random) throws InterruptedException {
    workers.get(random.nextInt(workers.size())).ask(NodeCommand.WORK);
    return 1;
  }

  private int skew(SplittableRandom random) throws InterruptedException {
    int index = random.nextInt(workers.size());
    Duration offset =
        SKEWS.get(random.nextInt(SKEWS.size())).multipliedBy(random.nextBoolean() ? 1 : -1);
    clocks.get(index).set(offset);
    for (int tries = 0; tries < 100; tries++) {
      long before = System.currentTimeMillis();
      long read = workers.get(index).ask(NodeCommand.READ_CLOCK) - offset.toMillis();
      if (before <= read && read <= System.currentTimeMillis()) {
        return 0;
      }
      Thread.sleep(200);
    }
    throw new IllegalStateException(
        "libfaketime has not moved a worker's clock by " + offset + ".");
  }
}
