package dev.errand.chaos.backend;

import dev.errand.servers.RedisProcess;
import java.util.Map;
import java.util.SplittableRandom;

/** One Redis that syncs its append-only file before each reply. */
final class SingleRedisTarget extends RedisTarget {
  private final RedisProcess server = RedisProcess.startDurable();
  private final FaultProxy proxy = new FaultProxy(server.port());

  @Override
  public String url() {
    return proxy.route(server.url());
  }

  @Override
  public Map<Fault, Injector> faults() {
    return Map.of(
        Fault.LOST_REPLY,
        proxy.losingReplies(10, "EVAL"),
        Fault.DISCONNECT,
        proxy.disconnecting(),
        Fault.OUT_OF_MEMORY,
        this::runOutOfMemory,
        Fault.RESTART,
        this::restart);
  }

  @Override
  public void close() {
    proxy.close();
    server.close();
  }

  @Override
  RedisProcess master() {
    return server;
  }

  private int restart(SplittableRandom random) throws InterruptedException {
    server.kill();
    Thread.sleep(random.nextInt(3000));
    server.restart();
    return 1;
  }
}
