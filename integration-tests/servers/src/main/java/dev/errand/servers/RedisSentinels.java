package dev.errand.servers;

import java.util.ArrayList;
import java.util.List;

/** A master, its replica, and a sentinel that fails over about a second after the master dies. */
public final class RedisSentinels implements AutoCloseable {
  /** The name under which the sentinel knows the master. */
  public static final String MASTER = "main";

  private final RedisSecurity security;
  private final List<RedisProcess> nodes;
  private final RedisProcess sentinel;

  private RedisSentinels(RedisSecurity security) {
    this.security = security;
    RedisProcess master = security.startNode();
    String address = Ports.HOST + " " + master.servicePort();
    RedisProcess replica = security.startNode("replicaof " + address);
    nodes = List.of(master, replica);
    Patience.until("the replica follows", () -> replica.info("master_link_status").equals("up"));
    List<String> config =
        security.config(
            "sentinel monitor " + MASTER + " " + address + " 1",
            "sentinel down-after-milliseconds " + MASTER + " 1000",
            "sentinel failover-timeout " + MASTER + " 3000");
    if (security.isOn()) {
      config.add("sentinel auth-pass " + MASTER + " " + RedisSecurity.PASSWORD);
      config.add("requirepass " + RedisSecurity.SENTINEL_PASSWORD);
    }
    sentinel = RedisProcess.startSentinel(config);
    Patience.until(
        "the sentinel knows the replica",
        () -> sentinel.call("SENTINEL", "REPLICAS", MASTER).toString().contains("link-status, ok"));
  }

  /** Starts the group, and returns when it could fail over. */
  public static RedisSentinels start(RedisSecurity security) {
    return new RedisSentinels(security);
  }

  /**
   * The group's URL, with the passwords and the CA, and with further parameters such as
   * "timeout=1s".
   */
  public String url(String... parameters) {
    List<String> query = new ArrayList<>(List.of("master=" + MASTER));
    if (security.isOn()) {
      query.add("sentinelPassword=" + RedisSecurity.SENTINEL_PASSWORD);
    }
    query.addAll(List.of(parameters));
    return security.url("redis-sentinel", List.of(sentinel), query);
  }

  /** The sentinel. */
  public RedisProcess sentinel() {
    return sentinel;
  }

  /** The server that the sentinel now names as the master. */
  public RedisProcess master() {
    List<?> address = (List<?>) sentinel.call("SENTINEL", "GET-MASTER-ADDR-BY-NAME", MASTER);
    return nodes.get(address.get(1).equals(String.valueOf(nodes.get(0).servicePort())) ? 0 : 1);
  }

  /** The other server. */
  public RedisProcess replica() {
    return nodes.get(1 - nodes.indexOf(master()));
  }

  /** Kills the master, and returns when the replica has its place. */
  public void killMaster() {
    RedisProcess old = master();
    old.kill();
    Patience.until("the replica is promoted", () -> !master().equals(old));
  }

  /** Brings back the server that {@link #killMaster} ended, to follow the new master. */
  public void rejoinAsReplica() {
    replica().restart();
    replica().call("REPLICAOF", Ports.HOST, String.valueOf(master().servicePort()));
  }

  /** Promotes the replica. The old master takes writes until the sentinel gets to demoting it. */
  public void failOver() {
    RedisProcess old = master();
    sentinel.call("SENTINEL", "FAILOVER", MASTER);
    Patience.until("the replica is promoted", () -> !master().equals(old));
  }

  @Override
  public void close() {
    sentinel.close();
    nodes.forEach(RedisProcess::close);
  }
}
