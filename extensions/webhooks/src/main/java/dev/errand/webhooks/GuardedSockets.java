package dev.errand.webhooks;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import javax.net.SocketFactory;
import okhttp3.Dns;

/**
 * Applies the {@link AddressGuard} in the socket, to the exact address that it is about to connect
 * to. So neither an unusual spelling of a host nor DNS rebinding gets past the guard. DNS results
 * are filtered too, so that a host with one permitted address is reached there, and is not refused
 * for its other addresses.
 */
final class GuardedSockets extends SocketFactory implements Dns {
  private final AddressGuard guard;
  private final Network network;

  GuardedSockets(AddressGuard guard, Network network) {
    this.guard = guard;
    this.network = network;
  }

  @Override
  public List<InetAddress> lookup(String host) throws UnknownHostException {
    List<InetAddress> found = network.resolve(host);
    List<InetAddress> permitted = new ArrayList<>();
    for (InetAddress address : found) {
      if (guard.permits(host, address)) {
        // The socket learns the host from the address.
        permitted.add(InetAddress.getByAddress(host, address.getAddress()));
      }
    }
    if (permitted.isEmpty() && !found.isEmpty()) {
      throw new AddressGuard.Refusal(found.get(0));
    }
    return permitted;
  }

  @Override
  public Socket createSocket() {
    // A plain Socket would obey the JVM's SOCKS settings.
    return new Socket(Proxy.NO_PROXY) {
      @Override
      public void connect(SocketAddress target, int timeout) throws IOException {
        if (!(target instanceof InetSocketAddress to) || to.isUnresolved()) {
          throw uncheckable();
        }
        if (!guard.permits(to.getHostString(), to.getAddress())) {
          throw new AddressGuard.Refusal(to.getAddress());
        }
        // The headers and the body are separate writes, and the second must not wait for an ACK.
        setTcpNoDelay(true);
        network.connect(to, permitted -> super.connect(permitted, timeout));
      }

      @Override
      public InputStream getInputStream() throws IOException {
        return ReadBudget.charging(super.getInputStream());
      }
    };
  }

  @Override
  public Socket createSocket(String host, int port) throws IOException {
    throw uncheckable();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort)
      throws IOException {
    throw uncheckable();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) throws IOException {
    throw uncheckable();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort)
      throws IOException {
    throw uncheckable();
  }

  private static SocketException uncheckable() {
    return new SocketException("A delivery connects only to an address that has been checked.");
  }
}
