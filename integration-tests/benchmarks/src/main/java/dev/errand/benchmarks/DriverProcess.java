package dev.errand.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * A long-lived process that drives one system. It reads a {@link Request} as a line of JSON, and
 * answers with a line of "reply " and a JSON array of numbers, with times in nanoseconds. It exits
 * when a request fails, or its input ends.
 */
final class DriverProcess implements AutoCloseable {
  static final String REPLY = "reply ";

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration TIMEOUT = Duration.ofMinutes(15);

  private final String name;
  private final Process process;
  private final BlockingQueue<Optional<String>> replies = new LinkedBlockingQueue<>();

  DriverProcess(String name, List<String> command, Map<String, String> environment)
      throws IOException {
    this.name = name;
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    this.process = builder.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Thread reader = new Thread(this::readReplies, "bench-" + name);
    reader.setDaemon(true);
    reader.start();
  }

  long[] ask(String operation) throws IOException, InterruptedException {
    return ask(operation, 0);
  }

  long[] ask(String operation, int runs) throws IOException, InterruptedException {
    return ask(new Request(operation, runs, 0));
  }

  long[] ask(Request request) throws IOException, InterruptedException {
    Writer input = process.outputWriter(UTF_8);
    input.write(JSON.writeValueAsString(request) + "\n");
    input.flush();
    Optional<String> reply = replies.poll(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    if (reply == null || reply.isEmpty()) {
      throw new IOException(name + (reply == null ? " is stuck in " : " exited in ") + request);
    }
    return JSON.readValue(reply.get(), long[].class);
  }

  /** A JVM flag may print to standard output as well; that is passed on. */
  private void readReplies() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.startsWith(REPLY)) {
          replies.add(Optional.of(line.substring(REPLY.length())));
        } else {
          System.err.println(line);
        }
      }
    } catch (IOException e) {
      System.err.println("Lost the output of " + name + ": " + e);
    }
    replies.add(Optional.empty());
  }

  /** Lets the process exit by itself first, so that a flight recording is written. */
  @Override
  public void close() throws IOException, InterruptedException {
    try {
      process.getOutputStream().close();
      process.waitFor(30, TimeUnit.SECONDS);
    } finally {
      process.destroyForcibly();
    }
  }
}
