package dev.errand.chaos.backend;

import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisSecurity;
import dev.errand.servers.RedisSentinels;
import java.time.Duration;
import java.util.Map;

/** A master, a replica and a sentinel. */
final class SentinelTarget extends RedisTarget {
  private final RedisSentinels group = RedisSentinels.start(RedisSecurity.NONE);

  SentinelTarget() {
    tolerateSilence(Duration.ofHours(1));
  }

  @Override
  public String url() {
    return group.url();
  }

  @Override
  public Map<Fault, Injector> faults() {
    return Map.of(
        Fault.DISCONNECT, this::disconnect,
        Fault.OUT_OF_MEMORY, this::runOutOfMemory,
        Fault.FAILOVER, random -> failOver());
  }

  @Override
  public void close() {
    group.close();
  }

  @Override
  RedisProcess master() {
    return group.master();
  }

  private int failOver() {
    catchUp(group.master(), group.replica());
    tolerateSilence(Duration.ofSeconds(1));
    group.killMaster();
    tolerateSilence(Duration.ofHours(1));
    group.rejoinAsReplica();
    return 1;
  }

  /** A sentinel that takes a slow master for dead fails over by itself, and that loses writes. */
  private void tolerateSilence(Duration period) {
    String millis = String.valueOf(period.toMillis());
    group
        .sentinel()
        .call("SENTINEL", "SET", RedisSentinels.MASTER, "down-after-milliseconds", millis);
  }
}
