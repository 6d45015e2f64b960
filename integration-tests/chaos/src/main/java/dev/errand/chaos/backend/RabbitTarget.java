package dev.errand.chaos.backend;

import dev.errand.chaos.history.Gauge;
import dev.errand.chaos.node.Settings;
import dev.errand.servers.RabbitProcess;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** One RabbitMQ node with its default durability. */
final class RabbitTarget implements Target {
  private static final String DEAD_LETTERS = "errand." + Settings.NAMESPACE + ".dead";

  private final RabbitProcess server = RabbitProcess.start();
  private final FaultProxy proxy = new FaultProxy(server.port());

  @Override
  public String url() {
    return proxy.route(server.url());
  }

  /** Each cut counts as a lost worker, so there are fewer than the 5 that make a dead letter. */
  @Override
  public Map<Fault, Injector> faults() {
    return Map.of(
        Fault.LOST_REPLY,
        proxy.losingReplies(3, "errand." + Settings.NAMESPACE),
        Fault.DISCONNECT,
        proxy.disconnecting(),
        Fault.OUT_OF_MEMORY,
        this::raiseAlarm,
        Fault.RESTART,
        random -> restart());
  }

  /** A live client's inbox may hold messages, which expire. */
  @Override
  public List<String> leftovers() {
    return server
        .ctl("list_queues", "--no-table-headers", "name", "messages")
        .lines()
        .map(line -> line.split("\t", -1))
        .filter(queue -> !queue[0].equals(DEAD_LETTERS) && !queue[0].contains(".inbox."))
        .filter(queue -> !queue[1].equals("0"))
        .map(queue -> queue[1] + " messages in " + queue[0])
        .toList();
  }

  @Override
  public Map<Gauge, Long> gauges() {
    String bytes =
        server.ctl("eval", "[garbage_collect(P) || P <- processes()], erlang:memory(total).");
    return Map.of(Gauge.SERVER_MEMORY, Long.parseLong(bytes.strip()) / 1024);
  }

  @Override
  public void close() {
    proxy.close();
    server.close();
  }

  int restart() {
    server.saveQueueNames();
    server.restart();
    return 1;
  }

  /** One command does it all, since each starts an Erlang VM. */
  private int raiseAlarm(SplittableRandom random) {
    server.ctl(
        "eval",
        """
        Before = vm_memory_monitor:get_vm_memory_high_watermark(),
        vm_memory_monitor:set_vm_memory_high_watermark({absolute, 1}),
        timer:sleep(%s),
        vm_memory_monitor:set_vm_memory_high_watermark(Before)."""
            .formatted(random.nextInt(500, 2000)));
    return 1;
  }
}
