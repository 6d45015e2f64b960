package dev.errand.chaos;

import dev.errand.chaos.backend.Jvm;
import dev.errand.chaos.history.Journals;
import dev.errand.chaos.node.Node;
import dev.errand.chaos.node.NodeCommand;
import dev.errand.servers.ChildProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The handle of a {@link Node}. */
final class NodeProcess implements AutoCloseable {
  private static final Duration COMMAND_TIMEOUT = Duration.ofMinutes(5);
  private static final long POLL_MILLIS = 25;
  private static final int LINES_TO_SHOW = 40;
  private static final AtomicLong COMMANDS = new AtomicLong();

  final ChildProcess process;
  private final String name;
  private final Journals journals;

  /** Starts a process. The prefix goes before the JVM's command line, as for {@code env}. */
  NodeProcess(Path directory, Journals journals, String name, List<String> prefix) {
    this.name = name;
    this.journals = journals;
    List<String> command = new ArrayList<>(prefix);
    command.addAll(Jvm.command(Node.class.getName(), directory.toString(), name));
    this.process = ChildProcess.start(command, directory.resolve(name + ".log"));
  }

  /** Sends a command, and waits for its answer. */
  long ask(NodeCommand order, long... numbers) throws InterruptedException {
    checkAlive();
    long command = COMMANDS.incrementAndGet();
    process.send(
        command
            + " "
            + order
            + LongStream.of(numbers).mapToObj(each -> " " + each).collect(Collectors.joining()));
    long began = System.nanoTime();
    while (System.nanoTime() - began < COMMAND_TIMEOUT.toNanos()) {
      Thread.sleep(POLL_MILLIS);
      Optional<Long> answer = journals.answer(command);
      if (answer.isPresent()) {
        return answer.get();
      }
      checkAlive();
    }
    throw new IllegalStateException(name + " has not carried out " + order + ":\n" + outputTail());
  }

  void checkAlive() {
    if (!process.isAlive()) {
      throw new IllegalStateException(name + " has ended by itself:\n" + outputTail());
    }
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.close();
  }

  private String outputTail() {
    List<String> lines = process.output().lines().toList();
    return String.join(
        "\n", lines.subList(Math.max(0, lines.size() - LINES_TO_SHOW), lines.size()));
  }
}
