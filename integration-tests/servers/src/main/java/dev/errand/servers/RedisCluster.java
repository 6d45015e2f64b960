package dev.errand.servers;

import java.util.ArrayList;
import java.util.List;

/** A Cluster of three masters, which fails over about two seconds after one dies. */
public final class RedisCluster implements AutoCloseable {
  private static final int MASTERS = 3;
  private static final int SLOTS = 16_384;

  private final RedisSecurity security;
  private final List<RedisProcess> nodes = new ArrayList<>();

  private RedisCluster(RedisSecurity security) {
    this.security = security;
  }

  /** Starts the masters, and returns when all slots are served. */
  public static RedisCluster start(RedisSecurity security) {
    RedisCluster cluster = new RedisCluster(security);
    for (int i = 0; i < MASTERS; i++) {
      RedisProcess node = cluster.startNode();
      node.call("CLUSTER", "SET-CONFIG-EPOCH", String.valueOf(i + 1));
      node.call(
          "CLUSTER",
          "ADDSLOTSRANGE",
          String.valueOf(SLOTS * i / MASTERS),
          String.valueOf(SLOTS * (i + 1) / MASTERS - 1));
      cluster.join(node);
    }
    cluster.awaitAgreement();
    return cluster;
  }

  /**
   * The Cluster's URL, with the password and the CA, and with further parameters such as
   * "timeout=1s".
   */
  public String url(String... parameters) {
    return security.url("redis-cluster", nodes.subList(0, MASTERS), List.of(parameters));
  }

  /** Every node, starting with the original masters. */
  public List<RedisProcess> nodes() {
    return List.copyOf(nodes);
  }

  /** Gives a master a replica, and returns when that could take over. */
  public RedisProcess addReplica(RedisProcess master) {
    RedisProcess replica = startNode();
    join(replica);
    awaitAgreement();
    String masterId = master.call("CLUSTER", "MYID").toString();
    replica.call("CLUSTER", "REPLICATE", masterId);
    Patience.until("the replica follows", () -> replica.info("master_link_status").equals("up"));
    for (RedisProcess node : nodes) {
      Patience.until(
          "every node knows the replica",
          () -> node.call("CLUSTER", "NODES").toString().contains("slave " + masterId));
    }
    return replica;
  }

  @Override
  public void close() {
    nodes.forEach(RedisProcess::close);
  }

  private RedisProcess startNode() {
    return security.startNode(
        "cluster-enabled yes",
        "cluster-port " + Ports.free(),
        "cluster-node-timeout 1500",
        "cluster-replica-validity-factor 0",
        "tls-cluster " + (security.isOn() ? "yes" : "no"));
  }

  private void join(RedisProcess node) {
    for (RedisProcess other : nodes) {
      node.call(
          "CLUSTER",
          "MEET",
          Ports.HOST,
          String.valueOf(other.servicePort()),
          String.valueOf(other.configured("cluster-port")));
    }
    nodes.add(node);
  }

  private void awaitAgreement() {
    for (RedisProcess node : nodes) {
      Patience.until(
          "the nodes agree",
          () -> {
            String known = node.call("CLUSTER", "NODES").toString();
            return known.lines().filter(line -> !line.contains("handshake")).count() == nodes.size()
                && node.call("CLUSTER", "INFO").toString().contains("cluster_state:ok");
          });
    }
  }
}
