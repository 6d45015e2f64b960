package dev.errand.chaos.history;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;

/** One process's file of entries. Each is one unbuffered write, so SIGKILL loses none. */
public final class Journal implements AutoCloseable {
  static final String SUFFIX = ".jsonl";
  private static final ObjectWriter WRITER = new ObjectMapper().writerFor(Entry.class);

  /** Not a channel, which the interrupt of a handler would close. */
  private final FileOutputStream file;

  public Journal(Path directory, String process) {
    try {
      file = new FileOutputStream(directory.resolve(process + SUFFIX).toFile(), true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Any thread may write. */
  public void write(Entry entry) {
    try {
      byte[] json = WRITER.writeValueAsBytes(entry);
      byte[] line = Arrays.copyOf(json, json.length + 1);
      line[json.length] = '\n';
      file.write(line);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
