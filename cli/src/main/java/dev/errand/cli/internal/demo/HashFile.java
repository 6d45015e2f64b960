package dev.errand.cli.internal.demo;

import dev.errand.DoNotRetryException;
import dev.errand.Task;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.function.LongConsumer;

/** The demo's task and its handler. */
final class HashFile {
  record Source(String uri) {}

  record Digest(String sha256, long bytes) {}

  static final Task<Source, Digest> TASK = Task.of("demo.sha256", Source.class, Digest.class);

  private static final int BUFFER_BYTES = 64 * 1024;

  private HashFile() {}

  /** Reads in constant memory, and stops when it is interrupted. */
  static Digest hash(Source source, LongConsumer onRead) throws NoSuchAlgorithmException {
    MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
    ByteBuffer buffer = ByteBuffer.allocate(BUFFER_BYTES);
    Path path = Path.of(URI.create(source.uri()));
    long bytes = 0;
    try (FileChannel file =
        FileChannel.open(path, StandardOpenOption.READ, LinkOption.NOFOLLOW_LINKS)) {
      for (int read = file.read(buffer); read >= 0; read = file.read(buffer.clear())) {
        sha256.update(buffer.flip());
        bytes += read;
        onRead.accept(read);
      }
    } catch (IOException e) {
      throw new DoNotRetryException(IoErrors.of(e));
    }
    return new Digest(HexFormat.of().formatHex(sha256.digest()), bytes);
  }
}
