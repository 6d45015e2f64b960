package dev.errand.webhooks;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/**
 * Resolves only the names that a test gives it, and connects only to the test's own loopback ports.
 * Any other connection is noted and fails, so nothing gets out even if the guard is broken.
 */
final class FakeNetwork implements Network {
  final Queue<InetSocketAddress> connected = new ConcurrentLinkedQueue<>();
  final Queue<String> stopped = new ConcurrentLinkedQueue<>();

  private final Map<String, List<InetAddress>> names = new ConcurrentHashMap<>();
  private final Set<InetSocketAddress> own = ConcurrentHashMap.newKeySet();

  void own(int port) {
    own.add(new InetSocketAddress(InetAddresses.forString("127.0.0.1"), port));
  }

  void name(String host, String... addresses) {
    names.put(host, Stream.of(addresses).map(InetAddresses::forString).toList());
  }

  @Override
  public List<InetAddress> resolve(String host) throws UnknownHostException {
    List<InetAddress> addresses = names.get(host);
    if (addresses == null) {
      throw new UnknownHostException(host);
    }
    return addresses;
  }

  @Override
  public void connect(InetSocketAddress address, Connector socket) throws IOException {
    if (!own.contains(address)) {
      stopped.add(InetAddresses.toAddrString(address.getAddress()));
      throw new IOException("The test stopped this connection.");
    }
    connected.add(address);
    socket.connect(address);
  }
}
