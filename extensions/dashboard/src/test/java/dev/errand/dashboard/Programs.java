package dev.errand.dashboard;

import dev.errand.servers.ServerGuard;
import java.io.File;
import java.util.Arrays;

/** Finds the programs that the tests need. */
final class Programs {
  private Programs() {}

  static File find(String name) {
    ServerGuard.check();
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(directory -> new File(directory, name))
        .filter(File::canExecute)
        .findFirst()
        .orElseThrow(
            () -> new IllegalStateException(name + " is not on the PATH. bin/test installs it."));
  }
}
