package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static java.util.Comparator.comparing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisCluster;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisSecurity;
import dev.errand.servers.SlotMove;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

@NeedsServer
class RedisSlotMoveTest {
  private static final Task<Integer, Integer> HELD =
      Task.of("held", Integer.class, Integer.class).withLimit(Concurrency.max(1));

  /** The hard order: the one stored key that scripts declare stays until all others have left. */
  private static final Comparator<String> META_LAST = comparing(key -> key.endsWith(":meta"));

  @AutoClose private static final RedisCluster CLUSTER = RedisCluster.start(RedisSecurity.NONE);

  @Test
  void nothingIsLostOrRepeatedWhenTheSlotMovesKeyByKeyUnderLoad() throws Exception {
    CountDownLatch release = new CountDownLatch(1);
    AtomicInteger executions = new AtomicInteger();
    try (Errand client = Errands.connect(CLUSTER.url());
        Errand other = Errands.connect(CLUSTER.url("timeout=1s"));
        Worker worker =
            doubler(other)
                .handle(
                    HELD,
                    (number, context) -> {
                      executions.incrementAndGet();
                      release.await();
                      return 2 * number;
                    })
                .start();
        Load load = new Load(client)) {
      List<Run<Integer>> held = client.submitAll(calls(HELD, 5));
      CompletableFuture<Outcome<Integer>> awaited = held.get(4).completion().toCompletableFuture();
      eventually().until(() -> executions.get() == 1);

      for (Comparator<String> order : List.of(META_LAST, META_LAST.reversed())) {
        load.awaitProgress();
        SlotMove move = SlotMove.begin(CLUSTER, "default");
        for (String key : move.keysLeft().stream().sorted(order).toList()) {
          move.move(key);
          long refused = refusals(move.source());
          eventually().until(() -> refusals(move.source()) > refused);
          release.countDown();
        }
        move.finish();

        load.awaitProgress();
        assertThat(move.source().keys("*{default}*")).isEmpty();
        eventually().until(() -> listens(move.target()) && !listens(move.source()));
      }

      load.assertNothingWasLost();
      assertThat(awaited).succeedsWithin(PATIENCE).isInstanceOf(Outcome.Succeeded.class);
      assertDoubled(held);
      assertThat(executions).hasValue(5);
      eventually().until(worker::isHealthy);
    }
  }

  @Test
  void submitThatAMoveOutlastsNamesTheMoveAndStoresNothing() {
    try (Errand errand =
        Errands.builder().url(CLUSTER.url("timeout=1s")).namespace("slow").connect()) {
      SlotMove move = SlotMove.begin(CLUSTER, "slow");

      assertThatThrownBy(() -> errand.submit(DOUBLE.call(1).key("refused")))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("slot is being moved");

      move.finish();
      assertThat(
              eventually()
                  .ignoreExceptions()
                  .until(() -> errand.find(DOUBLE, "refused"), r -> true))
          .isEmpty();
    }
  }

  /** How many scripts the node has turned away before they started. */
  private static long refusals(RedisProcess node) {
    return Long.parseLong(node.info("cmdstat_evalsha").replaceAll(".*rejected_calls=|,.*", ""));
  }

  private static boolean listens(RedisProcess node) {
    return !node.call("PUBSUB", "CHANNELS", "*{default}*").equals(List.of());
  }
}
