package dev.errand.chaos.history;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.errand.chaos.history.Entry.Done;
import dev.errand.chaos.history.Entry.Started;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Follows all journals in a directory while they grow. */
public final class Journals {
  private static final ObjectReader READER =
      new ObjectMapper().registerModule(subtypes()).readerFor(Entry.class);

  private final Path directory;
  private final Map<Path, Long> positions = new HashMap<>();
  private final List<Entry> entries = new ArrayList<>();
  private final Set<String> startedRuns = new HashSet<>();
  private final Map<Long, Long> answers = new HashMap<>();

  public Journals(Path directory) {
    this.directory = directory;
  }

  /** All that has been written. The entries of each journal are in their order. */
  public synchronized List<Entry> entries() {
    catchUp();
    return List.copyOf(entries);
  }

  /** How many runs have reached a handler. */
  public synchronized int startedRuns() {
    catchUp();
    return startedRuns.size();
  }

  /** The answer to a command, once it has been carried out. */
  public synchronized Optional<Long> answer(long command) {
    catchUp();
    return Optional.ofNullable(answers.get(command));
  }

  private void catchUp() {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, "*" + Journal.SUFFIX)) {
      for (Path file : files) {
        long position = positions.getOrDefault(file, 0L);
        if (Files.size(file) > position) {
          positions.put(file, position + read(file, position));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Leaves a line that has no end yet, and gives the length of the others. */
  private int read(Path path, long position) throws IOException {
    byte[] bytes;
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      bytes = new byte[Math.toIntExact(file.length() - position)];
      file.seek(position);
      file.readFully(bytes);
    }
    int start = 0;
    for (int end = 0; end < bytes.length; end++) {
      if (bytes[end] == '\n') {
        add(READER.readValue(bytes, start, end - start));
        start = end + 1;
      }
    }
    return start;
  }

  private void add(Entry entry) {
    entries.add(entry);
    if (entry instanceof Started started) {
      startedRuns.add(started.run());
    } else if (entry instanceof Done done) {
      answers.put(done.command(), done.answer());
    }
  }

  private static SimpleModule subtypes() {
    return new SimpleModule().registerSubtypes(Entry.class.getPermittedSubclasses());
  }
}
