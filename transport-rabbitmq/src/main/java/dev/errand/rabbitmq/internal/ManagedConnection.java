package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.ShutdownSignalException;
import com.rabbitmq.client.impl.ForgivingExceptionHandler;
import dev.errand.BackendException;
import java.io.IOException;
import java.net.Socket;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A connection that is opened at its first use, and again at the first use after it breaks. The
 * RabbitMQ client's own recovery is off, since it would not reopen a channel that an error closed.
 */
final class ManagedConnection implements AutoCloseable {
  static final ThreadFactory DAEMONS =
      action -> {
        Thread thread = new Thread(action, "errand-rabbitmq");
        thread.setDaemon(true);
        return thread;
      };

  private static final Logger LOG = LoggerFactory.getLogger(ManagedConnection.class);
  private static final Pattern TOO_OLD = Pattern.compile("([0-2]\\.|3\\.\\d\\.).*");
  private static final int CLOSE_TIMEOUT_MILLIS = 1000;

  private final RabbitUrl url;
  private final BrokerErrors errors;
  private final String name;
  private volatile @Nullable OpenConnection open;
  private volatile boolean closed;
  private @Nullable BackendException failure;
  private long failedAt;

  ManagedConnection(RabbitUrl url, BrokerErrors errors, String name) {
    this.url = url;
    this.errors = errors;
    this.name = name;
  }

  Connection get() {
    OpenConnection now = open;
    return now != null && now.connection.isOpen() ? now.connection : reconnect(System.nanoTime());
  }

  Channel newChannel() throws IOException {
    return get()
        .openChannel()
        .orElseThrow(
            () -> new BackendException(url + " allows no more channels. Raise its channel_max."));
  }

  /** Closes a channel in the background, since the broker may not be answering. */
  static void discard(Channel channel) {
    if (channel.isOpen()) {
      DAEMONS
          .newThread(
              () -> {
                try {
                  channel.abort();
                } catch (IOException | ShutdownSignalException e) {
                  LOG.debug("A channel did not close cleanly: {}", e.getMessage());
                }
              })
          .start();
    }
  }

  /** Closes the connection's socket, which frees a thread that is stuck writing to it. */
  void forceClose(Connection connection) {
    OpenConnection now = open;
    if (now != null && now.connection.equals(connection)) {
      now.forceClose();
    }
  }

  /**
   * Turns Nagle's algorithm on, or off, which sends what TCP has buffered. The RabbitMQ client
   * flushes after each message, which would otherwise cost a packet for each.
   */
  void setCoalescing(boolean coalescing) throws IOException {
    OpenConnection now = open;
    if (now != null && now.socket != null) {
      now.socket.setTcpNoDelay(!coalescing);
    }
  }

  /**
   * Closes on another thread and with a timeout, because a broker that blocks publishers does not
   * read the request.
   */
  @Override
  public void close() {
    closed = true;
    OpenConnection last = open;
    if (last == null) {
      return;
    }
    Thread closer = DAEMONS.newThread(() -> last.connection.abort(CLOSE_TIMEOUT_MILLIS));
    closer.start();
    try {
      closer.join(CLOSE_TIMEOUT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    last.forceClose();
  }

  /**
   * Threads that wait for the same connect share its failure, so an outage costs each thread one
   * timeout.
   */
  private synchronized Connection reconnect(long askedAt) {
    OpenConnection now = open;
    if (now != null && now.connection.isOpen()) {
      return now.connection;
    }
    if (failure != null && failedAt - askedAt > 0) {
      throw new BackendException(String.valueOf(failure.getMessage()), failure);
    }
    try {
      checkOpen();
      now = connect();
      open = now;
      if (closed) {
        now.forceClose();
      }
      checkOpen();
      return now.connection;
    } catch (IOException | TimeoutException | ShutdownSignalException e) {
      failure = errors.translate(e);
      failedAt = System.nanoTime();
      throw failure;
    }
  }

  private void checkOpen() {
    if (closed) {
      throw new BackendException("The transport is closed.");
    }
  }

  private OpenConnection connect() throws IOException, TimeoutException {
    int timeout = (int) url.timeout().toMillis();
    AtomicReference<Socket> socket = new AtomicReference<>();
    ConnectionFactory factory = new ConnectionFactory();
    factory.setUsername(url.user());
    factory.setPassword(url.password());
    factory.setVirtualHost(url.virtualHost());
    factory.setAutomaticRecoveryEnabled(false);
    factory.setConnectionTimeout(timeout);
    // The RabbitMQ client gives each phase of the handshake half of this.
    factory.setHandshakeTimeout(2 * timeout);
    factory.setChannelRpcTimeout(timeout);
    factory.setRequestedHeartbeat((int) Math.max(1, url.heartbeat().toSeconds()));
    factory.setThreadFactory(DAEMONS);
    factory.setSharedExecutor(new DirectExecutor());
    factory.setExceptionHandler(new QuietExceptionHandler());
    factory.setSocketConfigurator(
        made -> {
          made.setTcpNoDelay(true);
          made.setSoTimeout(timeout);
          socket.set(made);
        });
    if (url.tls() != null) {
      factory.useSslProtocol(url.tls());
      factory.enableHostnameVerification();
    }
    Connection connection = factory.newConnection(url.hosts(), name);
    OpenConnection made = new OpenConnection(connection, socket.get());
    Matcher old = TOO_OLD.matcher(String.valueOf(connection.getServerProperties().get("version")));
    if (old.matches()
        && "RabbitMQ".equals(String.valueOf(connection.getServerProperties().get("product")))) {
      made.forceClose();
      throw new BackendException(
          "%s has version %s. Errand needs 3.10 or later.".formatted(url, old.group()));
    }
    return made;
  }

  private record OpenConnection(Connection connection, @Nullable Socket socket) {
    void forceClose() {
      try {
        if (socket != null && !socket.isClosed()) {
          // With no linger, closing a TLS socket would wait for the stuck writer.
          socket.setSoLinger(true, 0);
          socket.close();
        }
      } catch (IOException e) {
        LOG.debug("A socket did not close cleanly: {}", e.getMessage());
      }
    }
  }

  /** Logs a broken connection only at debug level, since the next request reports it. */
  private static final class QuietExceptionHandler extends ForgivingExceptionHandler {
    @Override
    public void handleUnexpectedConnectionDriverException(Connection connection, Throwable error) {
      LOG.debug("The connection broke.", error);
    }
  }
}
