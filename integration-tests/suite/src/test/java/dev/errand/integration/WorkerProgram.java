package dev.errand.integration;

import dev.errand.Concurrency;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.Errands;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** A worker for a JVM of its own. Its arguments are a URL and a name, which its results carry. */
public final class WorkerProgram {
  static final int HALTED = 77;

  /** Takes a millisecond. */
  static final Task<Integer, String> BRIEF = Task.of("brief", Integer.class, String.class);

  /** Outlasts {@link #HALT}, and so goes down with it. */
  static final Task<Integer, String> BYSTANDER = Task.of("bystander", Integer.class, String.class);

  /** Halts the JVM. */
  static final Task<Void, Void> HALT = Task.of("halt");

  /** Says that it has started, then ignores interrupts until a file has the worker's name. */
  static final Task<Integer, String> HELD = Task.of("held", Integer.class, String.class);

  /** As {@link #HELD}, one at a time. */
  static final Task<Integer, String> HELD_ALONE =
      Task.of("held.alone", Integer.class, String.class)
          .withLimit(Concurrency.max(1).per(number -> "tenant"));

  private final String name;

  private WorkerProgram(String name) {
    this.name = name;
  }

  public static void main(String[] args) {
    WorkerProgram program = new WorkerProgram(args[1]);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("shutting down")));
    Errands.connect(args[0])
        .worker()
        .handle(BRIEF, (number, context) -> program.after(1, number))
        .handle(BYSTANDER, (number, context) -> program.after(300, number))
        .handle(HALT, (nothing, context) -> halt())
        .handle(HELD, program::hold)
        .handle(HELD_ALONE, program::hold)
        .concurrency(24)
        .lease(Duration.ofSeconds(2))
        .start();
  }

  private String after(int millis, int number) throws InterruptedException {
    Thread.sleep(millis);
    return number + " by " + name;
  }

  private static Void halt() {
    Runtime.getRuntime().halt(HALTED);
    return null;
  }

  private String hold(int number, TaskContext context) {
    System.out.println("started " + number);
    while (!Files.exists(Path.of(name))) {
      Thread.interrupted();
      LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
    }
    System.out.println("returning " + number);
    return number + " by " + name;
  }
}
