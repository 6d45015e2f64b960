package dev.errand.chaos.backend;

import dev.errand.chaos.history.Gauge;
import dev.errand.servers.Patience;
import dev.errand.servers.RedisProcess;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** What the three ways to run Redis have in common. */
abstract class RedisTarget implements Target {
  /** The keys that belong to the namespace and its queues, and to no run or worker. */
  private static final String PERMANENT_KEYS = ".*}:(meta|queues)";

  /** The server that has the namespace now. */
  abstract RedisProcess master();

  @Override
  public List<String> leftovers() {
    RedisProcess master = master();
    return master.keys("*").stream()
        .filter(key -> !key.matches(PERMANENT_KEYS) && master.call("PTTL", key).equals(-1L))
        .map(key -> "the key " + key)
        .toList();
  }

  @Override
  public Map<Gauge, Long> gauges() {
    return Map.of(
        Gauge.SERVER_MEMORY,
        number(master(), "used_memory") / 1024,
        Gauge.CONNECTIONS,
        number(master(), "connected_clients"));
  }

  int runOutOfMemory(SplittableRandom random) throws InterruptedException {
    RedisProcess master = master();
    master.call("CONFIG", "SET", "maxmemory", String.valueOf(number(master, "used_memory") / 2));
    Thread.sleep(random.nextInt(500, 2000));
    master.call("CONFIG", "SET", "maxmemory", "0");
    return 1;
  }

  /** For Sentinel and Cluster, whose clients learn the master's address and so pass no proxy. */
  int disconnect(SplittableRandom random) throws InterruptedException {
    int rounds = random.nextInt(1, 6);
    for (int i = 0; i < rounds; i++) {
      master().call("CLIENT", "KILL", "TYPE", "normal");
      master().call("CLIENT", "KILL", "TYPE", "pubsub");
      Thread.sleep(random.nextInt(200));
    }
    return rounds;
  }

  /**
   * Holds back the master's writes, and waits until the replica has all that it has confirmed. So a
   * failover loses nothing, and whatever is missing afterwards is Errand's fault.
   */
  static void catchUp(RedisProcess master, RedisProcess replica) {
    Patience.until("the replica follows", () -> replica.info("master_link_status").equals("up"));
    master.call("CLIENT", "PAUSE", "600000", "WRITE");
    long offset = number(master, "master_repl_offset");
    Patience.until("the replica catches up", () -> number(replica, "slave_repl_offset") >= offset);
  }

  private static long number(RedisProcess server, String field) {
    return Long.parseLong(server.info(field));
  }
}
