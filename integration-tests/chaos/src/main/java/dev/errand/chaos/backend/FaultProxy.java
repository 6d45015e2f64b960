package dev.errand.chaos.backend;

import dev.errand.servers.Ports;
import dev.errand.servers.TcpProxy;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The proxy between all clients and one server. */
final class FaultProxy implements AutoCloseable {
  /** An idle connection may send nothing for long. A cut that is late is as good as another. */
  private static final long CUT_TIMEOUT_MILLIS = 500;

  private final int port;
  private final TcpProxy proxy;

  FaultProxy(int port) {
    this.port = port;
    this.proxy = TcpProxy.to(port);
  }

  /** The server's URL, with the proxy in its place. */
  String route(String url) {
    return url.replace(Ports.HOST + ":" + port, proxy.address());
  }

  /** Loses the replies to this many requests, each of which holds one of the texts. */
  Injector losingReplies(int count, String... texts) {
    return random -> {
      for (int i = 0; i < count; i++) {
        try {
          proxy
              .loseReplyTo(texts[random.nextInt(texts.length)])
              .get(CUT_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
          Thread.sleep(random.nextInt(100));
        } catch (TimeoutException | ExecutionException noSuchRequest) {
          // The next cut takes its place.
        }
      }
      return count;
    };
  }

  Injector disconnecting() {
    return random -> {
      proxy.goDown();
      Thread.sleep(random.nextInt(1000));
      proxy.restore();
      return 1;
    };
  }

  @Override
  public void close() {
    proxy.close();
  }
}
