package dev.errand.servers;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the programs of servers. */
final class Programs {
  private Programs() {}

  static Optional<Path> onPath(String name) {
    return first(
        name,
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv().getOrDefault("PATH", "")));
  }

  /**
   * Looks where Debian puts the program, which is not on every user's PATH, and then on the PATH.
   *
   * @throws IllegalStateException naming the package, if the program is in neither place
   */
  static String find(String name, String debianPackage, List<String> debianDirectories) {
    return first(name, debianDirectories.stream())
        .or(() -> onPath(name))
        .map(Path::toString)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "Found no %s. Install %s, or run bin/test, which does."
                        .formatted(name, debianPackage)));
  }

  private static Optional<Path> first(String name, Stream<String> directories) {
    return directories
        .map(directory -> Path.of(directory, name).toAbsolutePath())
        .filter(Files::isExecutable)
        .findFirst();
  }
}
