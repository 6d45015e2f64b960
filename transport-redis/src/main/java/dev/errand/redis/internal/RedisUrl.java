package dev.errand.redis.internal;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A checked URL of a single Redis server, a Sentinel group or a Cluster. */
public final class RedisUrl {
  private final Topology topology;
  private final Supplier<Login> login;
  private final int database;
  private final Optional<Tls> tls;
  private final Duration timeout;
  private final int waitReplicas;
  private final String shown;

  RedisUrl(
      Topology topology,
      Supplier<Login> login,
      int database,
      Optional<Tls> tls,
      Duration timeout,
      int waitReplicas,
      String shown) {
    this.topology = topology;
    this.login = login;
    this.database = database;
    this.tls = tls;
    this.timeout = timeout;
    this.waitReplicas = waitReplicas;
    this.shown = shown;
  }

  /**
   * Reads a URL. It opens no connection and no file.
   *
   * @throws IllegalArgumentException if the URL is wrong; the message shows no password
   */
  public static RedisUrl parse(String url) {
    return RedisUrlParser.parse(url);
  }

  /**
   * This URL, with a login that is asked for each connection.
   *
   * @throws IllegalArgumentException if it has one already
   */
  public RedisUrl withLogin(Supplier<Login> supplier) {
    if (!login().equals(Login.NONE)) {
      throw new IllegalArgumentException(
          "The Redis URL has a login, and a supplier of credentials is given too. Remove the part"
              + " of the URL that ends with @.");
    }
    return new RedisUrl(topology, supplier, database, tls, timeout, waitReplicas, shown);
  }

  /** The database number, which is 0 on a Cluster. */
  public int database() {
    return database;
  }

  Topology topology() {
    return topology;
  }

  /** The login for one new connection. It may run the application's code. */
  Login login() {
    return login.get();
  }

  Optional<Tls> tls() {
    return tls;
  }

  Duration timeout() {
    return timeout;
  }

  /** How many replicas must confirm a durable write, or 0. */
  int waitReplicas() {
    return waitReplicas;
  }

  /** The scheme, hosts, database and master name, with no password. */
  @Override
  public String toString() {
    return shown;
  }

  /** How the servers are arranged. */
  sealed interface Topology {
    /** The servers that the URL names. */
    List<Address> hosts();
  }

  record Single(Address host) implements Topology {
    @Override
    public List<Address> hosts() {
      return List.of(host);
    }
  }

  record Sentinels(List<Address> hosts, String master, Login login) implements Topology {}

  record Cluster(List<Address> hosts) implements Topology {}

  /** PEM files. Without a CA, the JVM's trust store decides. */
  record Tls(Optional<Path> ca, Optional<Identity> identity) {}

  /** The client's certificate, for a server that asks for one. */
  record Identity(Path certificate, Path key) {}
}
