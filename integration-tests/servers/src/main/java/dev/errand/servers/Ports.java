package dev.errand.servers;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Finds ports on loopback. */
public final class Ports {
  /** The address that every server here listens on. */
  public static final String HOST = "127.0.0.1";

  /**
   * Each port that is handed out stays bound for UDP, as a lock that keeps every JVM from handing
   * it out again.
   */
  private static final Set<DatagramSocket> GIVEN = ConcurrentHashMap.newKeySet();

  private Ports() {}

  /**
   * A port that nothing listens on. It is below the kernel's range for outgoing connections, so
   * none of those takes it while its server restarts.
   */
  public static int free() {
    for (int tries = 0; tries < 1000; tries++) {
      int port = ThreadLocalRandom.current().nextInt(12_000, 32_000);
      if (reserve(port)) {
        return port;
      }
    }
    throw new IllegalStateException("Found no free port on " + HOST + ".");
  }

  static InetAddress loopback() throws IOException {
    return InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
  }

  private static boolean reserve(int port) {
    try {
      GIVEN.add(new DatagramSocket(port, loopback()));
      new ServerSocket(port, 1, loopback()).close();
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
