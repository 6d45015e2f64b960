package dev.errand.webhooks;

import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/**
 * How many more bytes one HTTP request may read from its socket. They are counted beneath TLS and
 * HTTP, since OkHttp buffers some of the framing, such as a chunk's size line, without a bound.
 *
 * <p>Connections are pooled, but a request does all its reading on one thread. So a budget belongs
 * to that thread, from its construction until it is closed.
 */
final class ReadBudget implements AutoCloseable {
  private static final ThreadLocal<@Nullable ReadBudget> CURRENT = new ThreadLocal<>();

  private final Runnable abort;
  private long left;
  private boolean exceeded;

  /** Runs {@code abort} at the first read past the budget, which then fails. */
  ReadBudget(long bytes, Runnable abort) {
    this.left = bytes;
    this.abort = abort;
    CURRENT.set(this);
  }

  /** The stream, with each read charged to the budget of the thread that makes it. */
  static InputStream charging(InputStream socket) {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        ReadBudget budget = CURRENT.get();
        return budget == null
            ? socket.read(into, offset, length)
            : budget.read(socket, into, offset, length);
      }

      @Override
      public int available() throws IOException {
        return socket.available();
      }

      @Override
      public void close() throws IOException {
        socket.close();
      }
    };
  }

  /** Sets how many more bytes may be read. */
  void reset(long bytes) {
    left = bytes;
  }

  /** Whether a read was refused. TLS can replace the exception that reported it. */
  boolean isExceeded() {
    return exceeded;
  }

  @Override
  public void close() {
    CURRENT.remove();
  }

  private int read(InputStream socket, byte[] into, int offset, int length) throws IOException {
    if (left == 0) {
      exceeded = true;
      abort.run();
      throw new ProtocolException("The reply is too long.");
    }
    int count = socket.read(into, offset, (int) Math.min(length, left));
    left -= Math.max(count, 0);
    return count;
  }
}
