package dev.errand.servers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A process that this JVM started, with its output in a file. Closing it kills it. */
public final class ChildProcess implements AutoCloseable {
  private final Process process;
  private final Path log;
  private final Cleanup cleanup;

  private ChildProcess(Process process, Path log) {
    this.process = process;
    this.log = log;
    this.cleanup = Cleanup.register(this::kill);
  }

  /** Starts a command in the directory of the log, which it overwrites. */
  public static ChildProcess start(List<String> command, Path log) {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(log.toAbsolutePath().resolveSibling(".").toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    try {
      return new ChildProcess(builder.start(), log);
    } catch (IOException e) {
      throw new IllegalStateException(
          "Cannot start " + command.get(0) + ". Install it, or run bin/test, which does.", e);
    }
  }

  /**
   * Runs a command to its end, as {@link #start} does, and gives its output.
   *
   * @throws IllegalStateException with its output, if it fails
   */
  static String run(String name, List<String> command, Path log) {
    try (ChildProcess child = start(command, log)) {
      int status = child.awaitExit();
      if (status != 0) {
        throw new IllegalStateException(name + " ended with " + status + ":\n" + child.output());
      }
      return child.output();
    }
  }

  /** What the process has printed so far. */
  public String output() {
    try {
      return new String(Files.readAllBytes(log), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Waits until the process has printed the text.
   *
   * @throws IllegalStateException with its output, if it ends first
   */
  public void awaitOutput(String text) {
    Patience.until("a process prints " + text, () -> !isAlive() || output().contains(text));
    if (!output().contains(text)) {
      throw new IllegalStateException("A process ended before \"" + text + "\":\n" + output());
    }
  }

  /** Waits for the process to exit, and returns its exit status. */
  public int awaitExit() {
    Patience.until("a process ends", () -> !isAlive());
    return process.exitValue();
  }

  /** The process id. */
  public long pid() {
    return process.pid();
  }

  /** Whether the process is still running. */
  public boolean isAlive() {
    return process.isAlive();
  }

  /** Sends SIGKILL to the process and its descendants, and waits until they have exited. */
  public void kill() {
    // A server's fork for a snapshot would outlive the server.
    List<ProcessHandle> forks = process.isAlive() ? process.descendants().toList() : List.of();
    process.destroyForcibly().onExit().join();
    forks.forEach(ProcessHandle::destroyForcibly);
    // A test that has timed out is interrupted, and must still clean up.
    boolean interrupted = Thread.interrupted();
    try {
      Patience.until("its forks end", () -> forks.stream().allMatch(ChildProcess::hasEnded));
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Writes a line to the process's standard input. */
  public synchronized void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGTERM. */
  public void terminate() {
    process.destroy();
  }

  /** Sends SIGSTOP. */
  public void freeze() {
    signal("STOP");
  }

  /** Sends SIGCONT. */
  public void thaw() {
    signal("CONT");
  }

  @Override
  public void close() {
    cleanup.close();
  }

  /**
   * A zombie that nothing reaps counts as alive for ever. Its ports close when its last thread
   * exits.
   */
  private static boolean hasEnded(ProcessHandle fork) {
    if (!fork.isAlive()) {
      return true;
    }
    try {
      String status = Files.readString(Path.of("/proc/" + fork.pid() + "/status"));
      return status.contains("State:\tZ") && status.contains("Threads:\t1\n");
    } catch (IOException goneOrNotLinux) {
      return false;
    }
  }

  private void signal(String name) {
    if (!isAlive()) {
      throw new IllegalStateException("Cannot send " + name + " to a process that has ended.");
    }
    try {
      Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start();
      if (kill.onExit().join().exitValue() != 0) {
        throw new IllegalStateException("Cannot send " + name + " to " + process.pid() + ".");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
