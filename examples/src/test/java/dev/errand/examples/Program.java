package dev.errand.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** An example in a JVM of its own, with its output in files of a directory. */
public final class Program implements AutoCloseable {
  private final Path out;
  private final Path err;
  private final Process process;

  public Program(Path directory, Class<?> main, List<String> args) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(args);
    out = directory.resolve("out");
    err = directory.resolve("err");
    process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
  }

  /** The lines that a program prints. It must end by itself, and with success. */
  public static List<String> run(Path directory, Class<?> main, List<String> args)
      throws IOException, InterruptedException {
    try (Program program = new Program(directory, main, args)) {
      assertThat(program.awaitExit()).as(Files.readString(program.err)).isZero();
      return program.lines();
    }
  }

  /** What it has printed so far. */
  public List<String> lines() throws IOException {
    return Files.readAllLines(out);
  }

  /** Sends SIGTERM, and waits for the end. */
  public void terminate() throws InterruptedException {
    process.destroy();
    awaitExit();
  }

  private int awaitExit() throws InterruptedException {
    assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the JVM ended").isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
