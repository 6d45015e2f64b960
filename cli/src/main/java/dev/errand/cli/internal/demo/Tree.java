package dev.errand.cli.internal.demo;

import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.ProgressBar;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What lies under a directory. Links are not followed.
 *
 * @param entries the regular files, and whatever could not be examined: its run will say why
 * @param bytes their size
 * @param skipped how many links, FIFOs, sockets and devices there are
 */
record Tree(List<Entry> entries, long bytes, long skipped) {
  /** Leaves out the manifest under any of its names, as it cannot hold its own digest. */
  static Tree scan(Path root, @Nullable Path manifest, ProgressBar bar) throws IOException {
    Visitor visitor = new Visitor(root, manifest, bar);
    Files.walkFileTree(root, visitor);
    return new Tree(visitor.entries, visitor.bytes, visitor.skipped);
  }

  private static final class Visitor extends SimpleFileVisitor<Path> {
    private final String rootUri;
    private final @Nullable Path manifest;
    private final ProgressBar bar;
    private final List<Entry> entries = new ArrayList<>();
    private long bytes;
    private long skipped;

    Visitor(Path root, @Nullable Path manifest, ProgressBar bar) {
      this.rootUri = root.toUri().toASCIIString();
      this.manifest = manifest != null && Files.exists(manifest) ? manifest : null;
      this.bar = bar;
    }

    @Override
    public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
      if (!attributes.isRegularFile()) {
        skipped++;
      } else if (!isManifest(file)) {
        entries.add(Entry.of(rootUri, file));
        bytes += attributes.size();
        bar.update(0, () -> "found " + Formats.count(entries.size(), "file", "files"));
      }
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFileFailed(Path file, IOException problem) {
      if (!(problem instanceof NoSuchFileException)) {
        entries.add(Entry.of(rootUri, file));
      }
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult postVisitDirectory(Path directory, @Nullable IOException problem) {
      return problem == null ? FileVisitResult.CONTINUE : visitFileFailed(directory, problem);
    }

    private boolean isManifest(Path file) {
      try {
        return manifest != null && Files.isSameFile(file, manifest);
      } catch (IOException e) {
        return false;
      }
    }
  }
}
