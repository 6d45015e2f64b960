package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.TcpProxy;
import dev.errand.spi.Exchange;
import dev.errand.spi.NewRun;
import dev.errand.spi.Notice;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Notices are what a worker's listeners and metrics learn of runs that it did not execute. */
@NeedsServer
class RedisLostReplyTest {
  private static final String ID = "01JFWXYZ0000000000000000AA";

  private final MovableClock clock = new MovableClock();
  @AutoClose private final RedisProcess redis = RedisProcess.start();
  @AutoClose private final TcpProxy proxy = TcpProxy.to(redis.port());

  @AutoClose
  private final TaskStore store = Stores.open(Stores.redis("redis://" + proxy.address(), clock));

  private final WorkerSession session =
      store
          .workers()
          .session(
              new WorkerSpec(List.of("default"), Set.of("known"), Duration.ofDays(1).toMillis()));

  @BeforeEach
  void loadTheScripts() {
    heartbeat();
    exchange();
  }

  @Test
  void exchangeWhoseReplyIsLostGivesItsNoticesOnce() {
    submit("known", new NewRun.Timing(0, 0, 1000));
    clock.advance(Duration.ofSeconds(2));
    Future<?> lost = proxy.loseReplyTo("EVALSHA");

    assertThat(exchange())
        .containsExactly(
            new Notice(ID, "known", "default", RunState.CANCELLED, CancelReason.EXPIRED.name()));
    assertThat(lost).isDone();
    assertThat(exchange()).isEmpty();
  }

  @Test
  void heartbeatWhoseReplyIsLostGivesItsNoticesOnce() {
    submit("unknown", NewRun.Timing.NOW);
    heartbeat();
    clock.advance(Duration.ofHours(2));
    Future<?> lost = proxy.loseReplyTo("EVALSHA");

    assertThat(heartbeat())
        .containsExactly(
            new Notice(
                ID, "unknown", "default", RunState.FAILED, FailureReason.UNKNOWN_TASK.name()));
    assertThat(lost).isDone();
    assertThat(heartbeat()).isEmpty();
  }

  private void submit(String task, NewRun.Timing timing) {
    byte[] none = {};
    store
        .runs()
        .submit(List.of(new NewRun(ID, task, "default", 5, timing, null, List.of(), none, none)));
  }

  private List<Notice> heartbeat() {
    return session.heartbeat(new byte[] {1}).notices();
  }

  private List<Notice> exchange() {
    return session
        .exchange(new Exchange(List.of(), List.of(), List.of(0), 0, true, false))
        .notices();
  }
}
