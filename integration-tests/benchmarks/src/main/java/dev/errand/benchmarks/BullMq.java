package dev.errand.benchmarks;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;

/** Installs the locked versions of BullMQ and its client, when a scenario first needs them. */
final class BullMq {
  private BullMq() {}

  /** Returns the script of BullMQ's driver. */
  static Path install() throws IOException, InterruptedException {
    Path folder =
        Path.of(
            System.getProperty("errand.checkout", "."),
            "integration-tests",
            "benchmarks",
            "bullmq");
    File installed = folder.resolve("node_modules/.package-lock.json").toFile();
    if (installed.lastModified() <= folder.resolve("package-lock.json").toFile().lastModified()) {
      Process npm =
          new ProcessBuilder("npm", "ci")
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
      npm.getInputStream().transferTo(System.err);
      if (npm.waitFor() != 0) {
        throw new IOException("\"npm ci\" failed in " + folder + ".");
      }
    }
    return folder.resolve("side.mjs");
  }
}
