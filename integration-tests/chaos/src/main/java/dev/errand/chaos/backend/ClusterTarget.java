package dev.errand.chaos.backend;

import dev.errand.chaos.node.Settings;
import dev.errand.servers.Patience;
import dev.errand.servers.RedisCluster;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisSecurity;
import dev.errand.servers.SlotMove;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Three masters. Each gets a replica before it is first failed over. */
final class ClusterTarget extends RedisTarget {
  private final RedisCluster cluster = RedisCluster.start(RedisSecurity.NONE);

  /** The nodes that serve each share of the slots, with the master first. */
  private final List<List<RedisProcess>> shards =
      cluster.nodes().stream()
          .<List<RedisProcess>>map(node -> new ArrayList<>(List.of(node)))
          .toList();

  private final long slot =
      (Long) cluster.nodes().get(0).call("CLUSTER", "KEYSLOT", Settings.NAMESPACE);

  /** The masters began with equal ranges. */
  private int home = (int) (slot * shards.size() / 16_384);

  @Override
  public String url() {
    return cluster.url();
  }

  @Override
  public Map<Fault, Injector> faults() {
    return Map.of(
        Fault.DISCONNECT,
        this::disconnect,
        Fault.OUT_OF_MEMORY,
        this::runOutOfMemory,
        Fault.FAILOVER,
        random -> failOver(),
        Fault.SLOT_MOVE,
        this::moveSlot);
  }

  @Override
  public void close() {
    cluster.close();
  }

  @Override
  RedisProcess master() {
    return shards.get(home).get(0);
  }

  /** Moves the slot, and pauses midway with the namespace's keys on two nodes. */
  private int moveSlot(SplittableRandom random) throws InterruptedException {
    SlotMove move = SlotMove.begin(cluster, Settings.NAMESPACE);
    move.keysLeft().stream().filter(key -> random.nextBoolean()).forEach(move::move);
    Thread.sleep(random.nextInt(1500));
    move.finish();
    home = shards.stream().map(shard -> shard.get(0)).toList().indexOf(move.target());
    return 1;
  }

  private int failOver() {
    List<RedisProcess> shard = shards.get(home);
    RedisProcess master = shard.get(0);
    if (shard.size() == 1) {
      shard.add(cluster.addReplica(master));
    }
    RedisProcess replica = shard.get(1);
    catchUp(master, replica);
    master.kill();
    Patience.until("the replica is promoted", () -> replica.info("role").equals("master"));
    Collections.reverse(shard);
    master.restart();
    String follows = "slave " + replica.call("CLUSTER", "MYID");
    for (RedisProcess node : cluster.nodes()) {
      Patience.until(
          "every node knows the new replica",
          () -> node.call("CLUSTER", "NODES").toString().contains(follows));
    }
    return 1;
  }
}
