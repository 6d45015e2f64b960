package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.Errands;
import dev.errand.spi.Broker;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;

/** The base of the groups that test the engine on a transport with no store. */
@Tag("alone")
abstract class AloneGroup {
  final Sandbox sandbox;
  final Broker broker;
  final String namespace;
  final Errand errand;

  /** The payloads that handlers have noted, in order. */
  final List<String> executed = new CopyOnWriteArrayList<>();

  AloneGroup(Sandbox sandbox, Broker broker) {
    this.sandbox = sandbox;
    this.broker = broker;
    this.namespace = sandbox.newNamespace();
    this.errand = connect(builder -> builder);
  }

  /** Another client of the namespace, which stands for another process. */
  final Errand connect(UnaryOperator<Errands.Builder> settings) {
    return sandbox.closing(
        settings.apply(Errands.builder().broker(broker).namespace(namespace)).connect());
  }

  /** A client whose clock is this far ahead. */
  final Errand connectAhead(Duration offset) {
    return connect(builder -> builder.timeSource(new Ahead(offset)));
  }

  /** A handler that waits for the test, or for an interrupt. Make it after the clients. */
  final BlockingHandler hold() {
    BlockingHandler hold = new BlockingHandler(false);
    sandbox.<AutoCloseable>closing(hold::releaseAll);
    return hold;
  }

  final void awaitExecuted(String... payloads) {
    eventually(() -> assertThat(executed).containsExactly(payloads));
  }

  final List<RunStatus> awaitDeadLetters(int count) {
    eventually(() -> assertThat(errand.admin().deadLetters().count()).isEqualTo(count));
    return errand.admin().deadLetters().list(1000).items();
  }

  final void awaitQueued(String queue, long count) {
    eventually(() -> assertThat(errand.admin().queues().get(queue).queued()).isEqualTo(count));
  }

  private record Ahead(Duration offset) implements TimeSource {
    @Override
    public Instant instant() {
      return Instant.now().plus(offset);
    }

    @Override
    public Subscription schedule(Instant at, Runnable action) {
      long millis = Duration.between(instant(), at).toMillis() + 1;
      CompletableFuture<Void> timer =
          CompletableFuture.runAsync(
              action, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS));
      return () -> timer.cancel(false);
    }
  }
}
