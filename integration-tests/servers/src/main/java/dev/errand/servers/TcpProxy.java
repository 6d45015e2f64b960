package dev.errand.servers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Stands between clients and a server on loopback, and fails as a network does. */
public final class TcpProxy implements AutoCloseable {
  private final ServerSocket listener;
  private final int serverPort;
  private final Set<Pipe> pipes = ConcurrentHashMap.newKeySet();
  private final AtomicReference<@Nullable Trap> trap = new AtomicReference<>();
  private volatile boolean refusing;

  private TcpProxy(ServerSocket listener, int serverPort) {
    this.listener = listener;
    this.serverPort = serverPort;
  }

  /** Starts to forward to a port on loopback. */
  public static TcpProxy to(int serverPort) {
    try {
      ServerSocket listener = new ServerSocket(0, 50, Ports.loopback());
      TcpProxy proxy = new TcpProxy(listener, serverPort);
      inBackground(proxy::accept);
      return proxy;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The host and port for clients. */
  public String address() {
    return Ports.HOST + ":" + listener.getLocalPort();
  }

  /**
   * Lets the next request that holds the text reach the server, and cuts its connection in place of
   * the next reply.
   *
   * @return done when the connection has been cut
   */
  public Future<?> loseReplyTo(String text) {
    Trap next = new Trap(text, new CompletableFuture<>());
    trap.set(next);
    return next.sprung();
  }

  /** Cuts the open connections. New ones work. */
  public void cut() {
    pipes.forEach(Pipe::close);
  }

  /** Makes the open connections lose all traffic, and stay open. New ones work. */
  public void silence() {
    pipes.forEach(pipe -> pipe.silent = true);
  }

  /** Cuts the open connections, and new ones too until {@link #restore}. */
  public void goDown() {
    refusing = true;
    cut();
  }

  /** Undoes {@link #goDown}. */
  public void restore() {
    refusing = false;
  }

  @Override
  public void close() {
    closeQuietly(listener);
    goDown();
  }

  private void accept() {
    while (!listener.isClosed()) {
      Socket client = null;
      try {
        client = listener.accept();
        Pipe pipe = new Pipe(client, new Socket(Ports.loopback(), serverPort));
        pipes.add(pipe);
        if (refusing) {
          pipe.close();
        } else {
          inBackground(() -> pipe.pump(true));
          inBackground(() -> pipe.pump(false));
        }
      } catch (IOException closedOrServerDown) {
        if (client != null) {
          closeQuietly(client);
        }
      }
    }
  }

  private static void inBackground(Runnable job) {
    Thread thread = new Thread(job, "tcp-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException ignored) {
      // Nothing more can be done for a socket that fails to close.
    }
  }

  private record Trap(String text, CompletableFuture<@Nullable Void> sprung) {}

  private final class Pipe {
    private final Socket client;
    private final Socket server;
    private volatile boolean silent;
    private volatile @Nullable Trap armed;

    Pipe(Socket client, Socket server) {
      this.client = client;
      this.server = server;
    }

    void pump(boolean requests) {
      Socket from = requests ? client : server;
      Socket to = requests ? server : client;
      byte[] buffer = new byte[64 * 1024];
      try {
        to.setTcpNoDelay(true);
        for (int length; (length = from.getInputStream().read(buffer)) > 0; ) {
          Trap mine = armed;
          if (requests) {
            arm(buffer, length);
          } else if (mine != null) {
            close();
            mine.sprung().complete(null);
            return;
          }
          if (!silent) {
            to.getOutputStream().write(buffer, 0, length);
          }
        }
      } catch (IOException ignored) {
        // One side has closed. The finally block closes the other.
      } finally {
        close();
      }
    }

    private void arm(byte[] request, int length) {
      Trap set = trap.get();
      if (set != null
          && new String(request, 0, length, ISO_8859_1).contains(set.text())
          && trap.compareAndSet(set, null)) {
        armed = set;
      }
    }

    void close() {
      pipes.remove(this);
      closeQuietly(client);
      closeQuietly(server);
    }
  }
}
