package dev.errand.webhooks;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;

/** DNS and connections, beneath the address guard. Tests replace it, so that no traffic leaves. */
interface Network {
  Network SYSTEM = new Network() {};

  default List<InetAddress> resolve(String host) throws UnknownHostException {
    return List.of(InetAddress.getAllByName(host));
  }

  /** Every connection is made through this, once the guard has permitted its address. */
  default void connect(InetSocketAddress address, Connector socket) throws IOException {
    socket.connect(address);
  }

  /** A socket that has not connected yet. */
  @FunctionalInterface
  interface Connector {
    void connect(InetSocketAddress address) throws IOException;
  }
}
