package dev.errand.servers;

import java.util.List;

/** The move of one slot between masters of a Cluster with no password, in redis-cli's steps. */
public final class SlotMove {
  private final List<RedisProcess> masters;
  private final String slot;
  private final RedisProcess source;
  private final RedisProcess target;

  private SlotMove(List<RedisProcess> masters, String slot) {
    this.masters = masters;
    this.slot = slot;
    this.source =
        masters.stream()
            .filter(node -> !node.call("CLUSTER", "COUNTKEYSINSLOT", slot).equals(0L))
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("No master has a key in slot " + slot));
    this.target = masters.get((masters.indexOf(source) + 1) % masters.size());
  }

  /** Opens the move of a hash tag's slot, from the master that has its keys to the next one. */
  public static SlotMove begin(RedisCluster cluster, String hashTag) {
    List<RedisProcess> masters =
        cluster.nodes().stream()
            .filter(node -> node.isAlive() && node.info("role").equals("master"))
            .toList();
    SlotMove move =
        new SlotMove(masters, masters.get(0).call("CLUSTER", "KEYSLOT", hashTag).toString());
    move.target.call("CLUSTER", "SETSLOT", move.slot, "IMPORTING", id(move.source));
    move.source.call("CLUSTER", "SETSLOT", move.slot, "MIGRATING", id(move.target));
    return move;
  }

  /** The master that gives the slot away. */
  public RedisProcess source() {
    return source;
  }

  /** The master that takes it. */
  public RedisProcess target() {
    return target;
  }

  /** The slot's keys that are still on the source. */
  public List<String> keysLeft() {
    List<?> keys = (List<?>) source.call("CLUSTER", "GETKEYSINSLOT", slot, "1000000");
    return keys.stream().map(Object::toString).toList();
  }

  /** Moves one key, unless it has expired. */
  public void move(String key) {
    source.call("MIGRATE", Ports.HOST, String.valueOf(target.port()), key, "0", "30000");
  }

  /** Moves the keys that are left, and gives the slot to the target. */
  public void finish() {
    keysLeft().forEach(this::move);
    String owner = id(target);
    target.call("CLUSTER", "SETSLOT", slot, "NODE", owner);
    source.call("CLUSTER", "SETSLOT", slot, "NODE", owner);
    masters.forEach(node -> node.call("CLUSTER", "SETSLOT", slot, "NODE", owner));
  }

  private static String id(RedisProcess node) {
    return node.call("CLUSTER", "MYID").toString();
  }
}
