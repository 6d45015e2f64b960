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
 * A connection that is made at its first use, and again at the first use after it breaks. The
 * client's own recovery is off: it would not reopen a channel that an error closed.
 */
final class Link implements AutoCloseable {
  static final ThreadFactory DAEMONS =
      action -> {
        Thread thread = new Thread(action, "errand-rabbitmq");
        thread.setDaemon(true);
        return thread;
      };

  private static final Logger LOG = LoggerFactory.getLogger(Link.class);
  private static final Pattern TOO_OLD = Pattern.compile("([0-2]\\.|3\\.\\d\\.).*");
  private static final int GOODBYE_MILLIS = 1000;

  private final RabbitUrl url;
  private final Faults faults;
  private final String name;
  private volatile @Nullable Open open;
  private volatile boolean closed;
  private @Nullable BackendException failure;
  private long failedAt;

  Link(RabbitUrl url, Faults faults, String name) {
    this.url = url;
    this.faults = faults;
    this.name = name;
  }

  Connection connection() {
    Open now = open;
    return now != null && now.connection.isOpen() ? now.connection : reconnect(System.nanoTime());
  }

  Channel newChannel() throws IOException {
    return connection()
        .openChannel()
        .orElseThrow(
            () -> new BackendException(url + " allows no more channels. Raise its channel_max."));
  }

  /** Closes a channel in the background: the broker may be why it is given up. */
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

  /** Breaks this connection, which frees a thread that is stuck writing to it. */
  void sever(Connection connection) {
    Open now = open;
    if (now != null && now.connection.equals(connection)) {
      now.sever();
    }
  }

  /**
   * Lets TCP join small writes, or sends what it has kept. The client flushes each message, which
   * would otherwise cost both sides a packet.
   */
  void setJoining(boolean joining) throws IOException {
    Open now = open;
    if (now != null && now.socket != null) {
      now.socket.setTcpNoDelay(!joining);
    }
  }

  /** The goodbye has a thread of its own, because a broker that blocks does not read it. */
  @Override
  public void close() {
    closed = true;
    Open last = open;
    if (last == null) {
      return;
    }
    Thread goodbye = DAEMONS.newThread(() -> last.connection.abort(GOODBYE_MILLIS));
    goodbye.start();
    try {
      goodbye.join(GOODBYE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    last.sever();
  }

  /** Threads that wait for a connect share its failure, so an outage costs each one timeout. */
  private synchronized Connection reconnect(long askedAt) {
    Open now = open;
    if (now != null && now.connection.isOpen()) {
      return now.connection;
    }
    if (failure != null && failedAt - askedAt > 0) {
      throw new BackendException(String.valueOf(failure.getMessage()), failure);
    }
    try {
      checkOpen();
      now = dial();
      open = now;
      if (closed) {
        now.sever();
      }
      checkOpen();
      return now.connection;
    } catch (IOException | TimeoutException | ShutdownSignalException e) {
      failure = faults.of(e);
      failedAt = System.nanoTime();
      throw failure;
    }
  }

  private void checkOpen() {
    if (closed) {
      throw new BackendException("The transport is closed.");
    }
  }

  private Open dial() throws IOException, TimeoutException {
    int timeout = (int) url.timeout().toMillis();
    AtomicReference<Socket> socket = new AtomicReference<>();
    ConnectionFactory factory = new ConnectionFactory();
    factory.setUsername(url.user());
    factory.setPassword(url.password());
    factory.setVirtualHost(url.virtualHost());
    factory.setAutomaticRecoveryEnabled(false);
    factory.setConnectionTimeout(timeout);
    // The client gives each step of the handshake half of this.
    factory.setHandshakeTimeout(2 * timeout);
    factory.setChannelRpcTimeout(timeout);
    factory.setRequestedHeartbeat((int) Math.max(1, url.heartbeat().toSeconds()));
    factory.setThreadFactory(DAEMONS);
    factory.setSharedExecutor(new SameThread());
    factory.setExceptionHandler(new Quiet());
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
    Open made = new Open(connection, socket.get());
    Matcher old = TOO_OLD.matcher(String.valueOf(connection.getServerProperties().get("version")));
    if (old.matches()
        && "RabbitMQ".equals(String.valueOf(connection.getServerProperties().get("product")))) {
      made.sever();
      throw new BackendException(
          "%s has version %s. Errand needs 3.10 or later.".formatted(url, old.group()));
    }
    return made;
  }

  private record Open(Connection connection, @Nullable Socket socket) {
    void sever() {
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

  /** Whoever meets the broken connection reports it. */
  private static final class Quiet extends ForgivingExceptionHandler {
    @Override
    public void handleUnexpectedConnectionDriverException(Connection connection, Throwable error) {
      LOG.debug("The connection broke.", error);
    }
  }
}
