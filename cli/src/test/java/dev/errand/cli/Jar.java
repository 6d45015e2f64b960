package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The built jar, as a process that keeps running. */
final class Jar implements AutoCloseable {
  static final Duration LONG = Duration.ofMinutes(1);

  private final Process process;
  private final Path log;

  Jar(Path directory, List<String> arguments) throws IOException {
    this(directory, arguments, Map.of());
  }

  Jar(Path directory, List<String> arguments, Map<String, String> variables) throws IOException {
    log = Files.createTempFile(directory, "log", null);
    ProcessBuilder builder =
        new ProcessBuilder(command(arguments))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("ERRAND_.*|.*JAVA_.*OPTIONS"));
    builder.environment().putAll(variables);
    process = builder.start();
  }

  static List<String> command(List<String> arguments) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String jar = System.getProperty("cli.jar");
    return Stream.concat(
            Stream.of(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", jar),
            arguments.stream())
        .toList();
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  /** The address that it logs once it listens. */
  URI uri() throws IOException {
    await().atMost(LONG).until(() -> log().contains(" at http://") || !process.isAlive());
    Matcher uri = Pattern.compile(" at (http://[\\w.:/]+)").matcher(log());
    assertThat(uri.find()).as(log()).isTrue();
    return URI.create(uri.group(1));
  }

  /** Sends SIGTERM. */
  void terminate() {
    process.destroy();
  }

  int exit() throws IOException, InterruptedException {
    assertThat(process.waitFor(LONG.toSeconds(), TimeUnit.SECONDS)).as(log()).isTrue();
    return process.exitValue();
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
