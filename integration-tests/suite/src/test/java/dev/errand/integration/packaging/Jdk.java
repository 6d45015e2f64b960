package dev.errand.integration.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A JDK that builds and runs what a user would. */
record Jdk(Path home) {
  static Jdk running() {
    return new Jdk(Path.of(System.getProperty("java.home")));
  }

  /** The running one, and those whose homes {@code errand.test.jdks} lists with commas. */
  static Stream<Jdk> all() {
    return Stream.concat(
            Stream.of(running()),
            Stream.of(System.getProperty("errand.test.jdks", "").split(","))
                .filter(home -> !home.isBlank())
                .map(home -> new Jdk(Path.of(home.strip()))))
        .distinct();
  }

  int feature() throws IOException {
    Properties release = new Properties();
    try (Reader in = Files.newBufferedReader(home.resolve("release"))) {
      release.load(in);
    }
    return Integer.parseInt(release.getProperty("JAVA_VERSION").replaceAll("\"(\\d+).*", "$1"));
  }

  String java(Path directory, String... arguments) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.addAll(
        List.of(
            home.resolve("bin/java").toString(), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(List.of(arguments));
    return run(directory, command);
  }

  /** Gives both streams of a command that must succeed. */
  String run(Path directory, List<String> command) throws IOException, InterruptedException {
    Path log = Files.createTempFile("errand-test-", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().keySet().removeIf(name -> name.matches("ERRAND_.*|CLASSPATH"));
    builder.environment().put("JAVA_HOME", home.toString());
    Process process = builder.start();
    try {
      process.getOutputStream().close();
      boolean succeeded = process.waitFor(4, TimeUnit.MINUTES) && process.exitValue() == 0;
      String output = Files.readString(log);
      assertThat(succeeded).as("%s%n%s", command, output).isTrue();
      return output;
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      Files.delete(log);
    }
  }
}
