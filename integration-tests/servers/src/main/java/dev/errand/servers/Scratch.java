package dev.errand.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A temporary directory. */
final class Scratch implements AutoCloseable {
  private final Path directory;
  private final Cleanup cleanup;

  Scratch() {
    // Every private server first makes a scratch directory, so this check covers them all.
    ServerGuard.check();
    try {
      directory = Files.createTempDirectory("errand-test-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    cleanup = Cleanup.register(this::delete);
  }

  Path directory() {
    return directory;
  }

  Path file(String name) {
    return directory.resolve(name);
  }

  Path write(String name, List<String> lines) {
    try {
      return Files.write(file(name), lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    cleanup.close();
  }

  private void delete() {
    try (Stream<Path> files = Files.walk(directory)) {
      files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
