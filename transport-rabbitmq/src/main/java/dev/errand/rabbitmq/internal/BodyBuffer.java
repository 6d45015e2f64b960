package dev.errand.rabbitmq.internal;

import dev.errand.BackendException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the bodies of held deliveries: in memory up to a bound, and beyond it in temporary files.
 * RabbitMQ's prefetch counts only messages, so a window that suits small messages can fill with
 * large ones. Releasing those unread would count against their delivery limit.
 */
final class BodyBuffer implements AutoCloseable {
  static final long MAX_IN_MEMORY = 16 << 20;

  private static final Logger LOG = LoggerFactory.getLogger(BodyBuffer.class);
  private static final long FILE_SIZE = 64 << 20;

  /**
   * A body up to this size always stays in memory: it costs little more than the objects that would
   * point into a file.
   */
  private static final int SMALL = 512;

  private final AtomicLong inMemory = new AtomicLong();
  private final Set<Spool> spools = new HashSet<>();
  private @Nullable Spool current;
  private boolean warned;
  private boolean closed;

  Body keep(byte[] bytes) {
    if (bytes.length > SMALL && inMemory.get() + bytes.length > MAX_IN_MEMORY) {
      Body written = write(bytes);
      if (written != null) {
        return written;
      }
    }
    inMemory.addAndGet(bytes.length);
    return new InMemory(bytes);
  }

  @Override
  public synchronized void close() {
    closed = true;
    List.copyOf(spools).forEach(Spool::delete);
  }

  private synchronized @Nullable Body write(byte[] bytes) {
    if (closed) {
      return null;
    }
    try {
      Spool spool = current != null && current.size < FILE_SIZE ? current : new Spool();
      current = spool;
      return spool.append(bytes);
    } catch (IOException e) {
      if (!warned) {
        warned = true;
        LOG.warn(
            "Large messages stay in memory, and may exhaust it, as no temporary file can be"
                + " written: {}. Point java.io.tmpdir at a directory with room.",
            e.toString());
      }
      return null;
    }
  }

  /** The bytes of one delivery. */
  interface Body {
    byte[] read();

    /** Call it once, when the bytes are no longer needed. */
    void free();
  }

  private final class InMemory implements Body {
    private final byte[] bytes;

    InMemory(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public byte[] read() {
      return bytes;
    }

    @Override
    public void free() {
      inMemory.addAndGet(-bytes.length);
    }
  }

  /**
   * A temporary file, which is deleted when its last body is freed. It does not use a FileChannel,
   * which an interrupt would close.
   */
  private final class Spool {
    private final Path path = Files.createTempFile("errand-", ".messages");
    private final RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");

    /**
     * Deletes the file while it is open, where the system allows that, so that not even a kill
     * leaves it behind.
     */
    private final boolean unlinked = path.toFile().delete();

    private long size;
    private int bodies;

    Spool() throws IOException {
      spools.add(this);
    }

    Body append(byte[] bytes) throws IOException {
      file.seek(size);
      file.write(bytes);
      Body body = new InFile(this, size, bytes.length);
      size += bytes.length;
      bodies++;
      return body;
    }

    void delete() {
      spools.remove(this);
      current = equals(current) ? null : current;
      try {
        file.close();
        if (!unlinked) {
          Files.deleteIfExists(path);
        }
      } catch (IOException e) {
        LOG.debug("{} was not deleted: {}", path, e.getMessage());
      }
    }
  }

  private final class InFile implements Body {
    private final Spool spool;
    private final long offset;
    private final int length;

    InFile(Spool spool, long offset, int length) {
      this.spool = spool;
      this.offset = offset;
      this.length = length;
    }

    @Override
    public byte[] read() {
      byte[] bytes = new byte[length];
      synchronized (BodyBuffer.this) {
        try {
          spool.file.seek(offset);
          spool.file.readFully(bytes);
        } catch (IOException e) {
          throw new BackendException("A message cannot be read from its temporary file: " + e, e);
        }
      }
      return bytes;
    }

    @Override
    public void free() {
      synchronized (BodyBuffer.this) {
        if (--spool.bodies == 0) {
          spool.delete();
        }
      }
    }
  }
}
