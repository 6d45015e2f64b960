package dev.errand.chaos.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.Errand;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Announced;
import dev.errand.chaos.history.Entry.Done;
import dev.errand.chaos.history.Entry.Sampled;
import dev.errand.chaos.history.Journal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A process that produces, works or both. Each line of its input has a command's number, an {@link
 * NodeCommand} and its arguments. It ends with that input, and on any exception that nothing
 * catches.
 */
public final class Node {
  /** The file of {@link NodeCommand#READ_UNLISTED}, with an id on each line. */
  public static final String UNLISTED = "unlisted.txt";

  private static final Duration SWEEP_LIMIT = Duration.ofMinutes(4);

  private final Path directory;
  private final String name;
  private final Settings settings;
  private final Journal journal;
  private final Errand errand;
  private final Auditor auditor;
  private final Map<Producer, Thread> producers = new LinkedHashMap<>();
  private @Nullable Handlers handlers;
  private int workers;

  private Node(Path directory, String name) throws IOException, InterruptedException {
    this.directory = directory;
    this.name = name;
    this.settings = Settings.read(directory);
    this.journal = new Journal(directory, name);
    this.errand = Outages.retry(() -> settings.connection().listener(this::onEvent).connect());
    this.auditor = new Auditor(errand, journal);
  }

  /** Takes the directory of the journals, and its own name. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing comes after a halt.
  public static void main(String[] arguments) throws Exception {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, error) -> {
          LoggerFactory.getLogger(Node.class).error("{} died.", thread.getName(), error);
          Runtime.getRuntime().halt(1);
        });
    // Its input is not read while it waits for a server, which may have gone with the parent.
    ProcessHandle.current()
        .parent()
        .ifPresent(parent -> parent.onExit().thenRun(() -> Runtime.getRuntime().halt(1)));
    Node node = new Node(Path.of(arguments[0]), arguments[1]);
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      String[] words = line.split(" ", -1);
      long[] numbers = Stream.of(words).skip(2).mapToLong(Long::parseLong).toArray();
      long answer = node.execute(NodeCommand.valueOf(words[1]), numbers);
      node.journal.write(new Done(Long.parseLong(words[0]), answer));
    }
    Runtime.getRuntime().halt(0);
  }

  private long execute(NodeCommand order, long[] numbers) throws Exception {
    long answer = 0;
    switch (order) {
      case WORK -> {
        stopWork();
        handlers = newWorker(errand);
      }
      case STOP_WORK -> stopWork();
      case PRODUCE -> produce((int) numbers[0], numbers[1] / 60.0);
      case STOP_PRODUCING -> stopProducing();
      case COUNT_WAITS -> answer = producers.keySet().stream().mapToLong(Producer::waits).sum();
      case COUNT_OPEN -> answer = auditor.open();
      case COUNT_WORKERS -> answer = auditor.liveWorkers();
      case READ_CLOCK -> answer = System.currentTimeMillis();
      case SAMPLE ->
          JvmGauges.read()
              .forEach(
                  (gauge, value) ->
                      journal.write(new Sampled(System.nanoTime(), name, gauge, value)));
      case LIST_RUNS -> {
        if (settings.stateful()) {
          auditor.listRuns();
        } else {
          auditor.listDeadLetters();
        }
      }
      case READ_UNLISTED -> auditor.read(Files.readAllLines(directory.resolve(UNLISTED)));
      case SWEEP -> sweep(Duration.ofDays(numbers[0]));
    }
    return answer;
  }

  private Handlers newWorker(Errand client) {
    workers++;
    return new Handlers(client, journal, name + "." + workers, settings.stateful());
  }

  private void stopWork() {
    if (handlers != null) {
      handlers.close();
      handlers = null;
    }
  }

  private void produce(int index, double callsPerSecond) {
    Producer producer = new Producer(errand, journal, settings, index);
    Thread thread =
        new Thread(
            () -> {
              try {
                producer.produce(callsPerSecond);
              } catch (InterruptedException e) {
                throw new IllegalStateException("Something interrupted the producer.", e);
              }
            },
            "producer");
    producers.put(producer, thread);
    thread.start();
  }

  private void stopProducing() throws InterruptedException {
    producers.keySet().forEach(Producer::stop);
    for (Thread thread : producers.values()) {
      thread.join();
    }
  }

  private void sweep(Duration ahead) throws InterruptedException, TimeoutException {
    try (Errand later =
            Outages.retry(
                () -> settings.connection().timeSource(new OffsetClock(ahead)).connect());
        Handlers sweeper = newWorker(later)) {
      sweeper.awaitIdle(SWEEP_LIMIT);
    }
  }

  /** Several clients can hear of one cancel, so only these two endings say who made them. */
  private void onEvent(RunEvent event) {
    if (event.kind() == RunEvent.Kind.SUCCEEDED || event.kind() == RunEvent.Kind.FAILED) {
      RunState state = RunState.valueOf(event.kind().name());
      journal.write(
          new Announced(System.nanoTime(), event.runId(), state, event.reason().orElse("")));
    }
  }
}
