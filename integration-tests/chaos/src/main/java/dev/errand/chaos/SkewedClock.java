package dev.errand.chaos;

import dev.errand.servers.ChildProcess;
import dev.errand.servers.ServerGuard;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The wall clock of one worker's processes, which libfaketime reads from a file every second. */
final class SkewedClock {
  private final Path file;

  SkewedClock(Path file) {
    this.file = file;
    set(Duration.ZERO);
  }

  /** What goes before a command to give it this clock. Its monotonic clock stays true. */
  List<String> prefix() {
    return List.of(
        "env",
        "LD_PRELOAD=" + library(),
        "FAKETIME_TIMESTAMP_FILE=" + file,
        "FAKETIME_CACHE_DURATION=1",
        "FAKETIME_DONT_FAKE_MONOTONIC=1",
        // With this fix, every timed wait of a JVM returns at once.
        "FAKETIME_FORCE_MONOTONIC_FIX=0",
        "NO_FAKE_STAT=1");
  }

  /** The library makes two files for each process, and SIGKILL keeps it from deleting them. */
  static void cleanUpAfter(ChildProcess process) {
    new File("/dev/shm/faketime_shm_" + process.pid()).deleteOnExit();
    new File("/dev/shm/sem.faketime_sem_" + process.pid()).deleteOnExit();
  }

  void set(Duration offset) {
    try {
      Path next = file.resolveSibling(file.getFileName() + ".next");
      Files.writeString(next, String.format(Locale.ROOT, "%+d%n", offset.toSeconds()));
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Debian has a directory for each architecture. */
  private static Path library() {
    ServerGuard.check();
    Stream<Path> architectures =
        Stream.ofNullable(new File("/usr/lib").listFiles()).flatMap(Stream::of).map(File::toPath);
    return Stream.concat(
            Stream.of("/usr/lib", "/usr/lib64", "/usr/local/lib").map(Path::of), architectures)
        .map(directory -> directory.resolve("faketime/libfaketimeMT.so.1"))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "Found no libfaketime, which skews a worker's clock. Install it, or run"
                        + " bin/test, which does."));
  }
}
