package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Concurrency;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.RateLimit;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunExpiredException;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.TypeToken;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisConsole;
import dev.errand.servers.RedisProcess;
import dev.errand.workflow.Step;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

@NeedsServer
class RedisRetentionTest {
  private static final Duration RETENTION = Duration.ofMinutes(1);
  private static final Task<Integer, Void> FLAKY =
      Task.of("flaky", Integer.class).withRetry(Retry.fixed(Duration.ofMillis(1)));
  private static final Task<Integer, Void> BROKEN = Task.of("broken", Integer.class);
  private static final Task<Integer, Void> LIMITED =
      Task.of("limited", Integer.class)
          .withLimit(Concurrency.max(1).per(number -> "tenant-" + number / 2))
          .withLimit(RateLimit.of(10, Duration.ofSeconds(1)).per(number -> "tenant-" + number));

  private final MovableClock clock = new MovableClock();

  @Test
  void nothingOfARunIsLeftAfterItsResultExpires() throws Exception {
    try (RedisProcess redis = RedisProcess.start();
        Errand errand =
            Errands.builder()
                .backend(Stores.redis(redis.url(), clock))
                .retention(RETENTION)
                .deadLetterRetention(RETENTION)
                .connect()) {
      doubler(errand)
          .handle(FLAKY, RedisRetentionTest::failOnce)
          .handle(BROKEN, RedisRetentionTest::giveUp)
          .handle(LIMITED, (number, context) -> null)
          .start();
      List<Run<?>> runs = new ArrayList<>();
      for (int i = 0; i < 300; i++) {
        runs.addAll(submitEveryKind(errand, i));
      }
      for (Run<?> run : runs) {
        run.outcome(PATIENCE);
      }
      assertThat(entries(redis)).isGreaterThan(runs.size());

      clock.advance(RETENTION.multipliedBy(3));

      // What stays belongs to the namespace, its one queue and its one worker.
      eventually().untilAsserted(() -> assertThat(entries(redis)).isLessThan(40));
      // The answers kept for repeated requests expire by the server's own clock.
      eventually().until(() -> redis.info("db0").contains("expires=0,"));
      String left = contents(redis).toString();
      assertThat(left).doesNotContain("order-", "tenant-");
      assertThat(runs).noneMatch(run -> left.contains(run.id()));
      assertThatThrownBy(runs.get(0)::status).isInstanceOf(RunExpiredException.class);
    }
  }

  @Test
  void nothingOfAWorkflowOrAGraphIsLeftAfterItExpires() throws Exception {
    Workflow<Integer, List<Integer>> inner =
        Workflow.define(
            "inner",
            TypeToken.of(Integer.class),
            new TypeToken<List<Integer>>() {},
            (flow, number) -> flow.forEach("each", DOUBLE, number.map(n -> List.of(n, n, n)), 2));
    Workflow<Integer, Void> outer =
        Workflow.define(
            "outer",
            Integer.class,
            Void.class,
            (flow, number) -> {
              Step<?> each = flow.forEach("each", inner, number.map(n -> List.of(n, n)), 1);
              return flow.branch(
                  "even",
                  number.map(n -> n % 2 == 0),
                  () -> flow.run("flaky", FLAKY, number.after(each)),
                  () -> flow.run("broken", BROKEN, number.after(each)));
            });
    try (RedisProcess redis = RedisProcess.start();
        Errand errand =
            Errands.builder()
                .backend(Stores.redis(redis.url(), clock))
                .retention(RETENTION)
                .deadLetterRetention(RETENTION)
                .connect()) {
      Worker worker =
          doubler(errand)
              .handle(outer)
              .handle(FLAKY, RedisRetentionTest::failOnce)
              .handle(BROKEN, RedisRetentionTest::giveUp)
              .start();
      List<Run<?>> runs = new ArrayList<>();
      for (int i = 0; i < 20; i++) {
        Run<?> root = errand.submit(outer.call(i).key("order-" + i).timeout(Duration.ofDays(1)));
        Run<?> left = errand.submit(DOUBLE.call(i).dependsOn(root));
        runs.addAll(List.of(root, left, errand.submit(outer.call(i).dependsOn(root, left))));
        if (i % 5 == 0) {
          root.cancel();
        } else if (i % 5 == 1) {
          runs.add(errand.submit(outer.call(i).key("order-" + i).replacing()));
        }
      }
      for (Run<?> run : runs) {
        run.outcome(PATIENCE);
      }
      assertThat(keysOfRuns(redis)).isNotEmpty();

      // What waited for a dead letter starts its own retention when that has gone.
      eventually()
          .untilAsserted(
              () -> {
                clock.advance(RETENTION);
                worker.awaitIdle(PATIENCE);
                assertThat(keysOfRuns(redis)).isEmpty();
              });
      assertThat(contents(redis).toString()).doesNotContain("order-", "step:");
    }
  }

  /** Leaves out the keys of the namespace, its queue and its worker, and those that expire. */
  private static List<String> keysOfRuns(RedisProcess redis) {
    return redis.keys("*").stream()
        .filter(key -> !key.matches(".*}:(meta|queues|leases|sessions|workers|exchanges|reply:.*)"))
        .toList();
  }

  private static List<Run<?>> submitEveryKind(Errand errand, int i) {
    Duration year = Duration.ofDays(365);
    Run<?> cancelled = errand.submit(DOUBLE.call(i).key("order-c" + i).after(year));
    cancelled.cancel();
    errand.submit(DOUBLE.call(i).key("order-r" + i).after(year));
    return List.of(
        cancelled,
        errand.submit(DOUBLE.call(i)),
        errand.submit(DOUBLE.call(i).key("order-r" + i).replacing()),
        errand.submit(DOUBLE.call(i).key("order-u" + i).uniqueFor(RETENTION.multipliedBy(2))),
        errand.submit(DOUBLE.call(i).after(Duration.ofMillis(5)).expiresAfter(year)),
        errand.submit(FLAKY.call(i)),
        errand.submit(BROKEN.call(i).key("order-b" + i)),
        errand.submit(LIMITED.call(i)));
  }

  private static Void failOnce(int number, TaskContext context) {
    context.progress(1, 2, "half");
    if (context.attempt() == 1) {
      throw new IllegalStateException("first attempt");
    }
    return null;
  }

  private static Void giveUp(int number, TaskContext context) {
    throw new DoNotRetryException("broken");
  }

  private static int entries(RedisProcess redis) {
    return contents(redis).size();
  }

  /** Every key, with its fields, members and values. */
  private static List<Object> contents(RedisProcess redis) {
    List<Object> contents = new ArrayList<>();
    try (RedisConsole console = redis.console()) {
      for (String key : redis.keys("*")) {
        contents.add(key);
        Object value =
            switch (console.call("TYPE", key).toString()) {
              case "hash" -> console.call("HGETALL", key);
              case "zset" -> console.call("ZRANGE", key, "0", "-1");
              case "set" -> console.call("SMEMBERS", key);
              case "list" -> console.call("LRANGE", key, "0", "-1");
              case "stream" -> console.call("XRANGE", key, "-", "+");
              default -> List.of(console.call("GET", key));
            };
        contents.addAll((List<?>) value);
      }
    }
    return contents;
  }
}
