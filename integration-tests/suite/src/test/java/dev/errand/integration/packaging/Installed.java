package dev.errand.integration.packaging;

import java.nio.file.Path;

/** The repository under target/ into which the build has installed its modules. */
final class Installed {
  static final Path REPOSITORY = Path.of(System.getProperty("installed.repository"));
  static final String VERSION = System.getProperty("errand.version");

  private Installed() {}

  /** One of an artifact's files, such as that with the ending {@code .pom}. */
  static Path file(String artifact, String ending) {
    return REPOSITORY.resolve(
        Path.of("dev", "errand", artifact, VERSION, artifact + "-" + VERSION + ending));
  }
}
