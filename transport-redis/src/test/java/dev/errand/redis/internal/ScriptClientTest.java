package dev.errand.redis.internal;

import static dev.errand.redis.internal.ScriptClients.bytes;
import static dev.errand.redis.internal.ScriptClients.count;
import static dev.errand.redis.internal.ScriptClients.publish;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.TcpProxy;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

@NeedsServer
class ScriptClientTest {
  private static final Script ECHO = ScriptClients.script("echo", "return {ARGV[1]}");

  @AutoClose private final RedisProcess redis = RedisProcess.start();
  @AutoClose private final TcpProxy proxy = TcpProxy.to(redis.port());

  @AutoClose
  private final ScriptClient client =
      ScriptClients.open("redis://" + proxy.address() + "?timeout=2s");

  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

  @Test
  void replyKeepsItsShape() {
    Script shapes =
        ScriptClients.script("shapes", "return {1, {}, {{'a', false}, {2}}, '', false, {{}}}");

    assertThat(ScriptClients.run(client, shapes, "k"))
        .usingRecursiveComparison()
        .isEqualTo(
            Arrays.asList(
                1L,
                List.of(),
                List.of(Arrays.asList(bytes("a"), null), List.of(2L)),
                new byte[0],
                null,
                List.of(List.of())));
  }

  @Test
  void largeBinaryArgumentComesBackIntact() {
    byte[] payload = new byte[8 << 20];
    for (int i = 0; i < payload.length; i++) {
      payload[i] = (byte) (i * 31);
    }

    List<Object> reply = client.run(ECHO, bytes("k"), List.of(payload));

    assertThat(Arrays.mismatch((byte[]) reply.get(0), payload)).isEqualTo(-1);
  }

  @Test
  void threadsShareOneConnectionAndGetTheirOwnReplies() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(16);
    List<Future<Object>> replies =
        threads.invokeAll(
            IntStream.range(0, 2000)
                .<Callable<Object>>mapToObj(
                    i -> () -> ScriptClients.run(client, ECHO, "k", "" + i).get(0))
                .toList());
    threads.shutdown();

    for (int i = 0; i < replies.size(); i++) {
      assertThat(replies.get(i).get()).isEqualTo(bytes("" + i));
    }
    assertThat(redis.call("CLIENT", "LIST").toString()).containsOnlyOnce("cmd=eval");
  }

  @Test
  void flushedScriptIsLoadedAgain() {
    count(client);
    redis.call("SCRIPT", "FLUSH");

    assertThat(count(client)).isEqualTo(2);
  }

  @Test
  void interruptDoesNotEndACallAndIsKept() {
    Thread.currentThread().interrupt();
    long sum = count(client);

    assertThat(Thread.interrupted()).isTrue();
    assertThat(sum).isEqualTo(1);
  }

  @Test
  void scriptIsSentAgainWhenItsReplyIsLost() {
    count(client);
    proxy.loseReplyTo("EVALSHA");

    assertThat(count(client)).isEqualTo(3);
  }

  @Test
  void callThatTimedOutIsNeverSentAgain() {
    count(client);
    proxy.silence();

    assertThatThrownBy(() -> count(client))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("no answer within 2000 ms");
    assertThat(count(client)).isEqualTo(2);
  }

  @Test
  void slowAnswerWithinTheTimeoutIsAwaited() {
    count(client);
    redis.call("CLIENT", "PAUSE", "500");

    assertThat(count(client)).isEqualTo(2);
  }

  @Test
  void callDuringAnOutageIsRefusedAndNotKept() {
    proxy.goDown();
    assertThatThrownBy(() -> count(client)).isInstanceOf(BackendException.class);
    assertThatThrownBy(() -> count(client)).hasMessageContaining("Cannot connect");

    proxy.restore();

    assertThat(await().ignoreExceptions().until(() -> count(client), sum -> true)).isEqualTo(1);
  }

  @Test
  void refusalNamesItsCause() {
    redis.call("CONFIG", "SET", "maxmemory", "1");

    assertThatThrownBy(() -> count(client))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("count failed", "OOM", "raise maxmemory");
  }

  @Test
  void durableCallSaysHowManyReplicasConfirmed() {
    try (ScriptClient waiting = ScriptClients.open(redis.url() + "?waitReplicas=1&timeout=2s")) {
      assertThat(count(waiting)).isEqualTo(1);
      assertThatThrownBy(() -> waiting.runDurably(ScriptClients.COUNT, bytes("n"), List.of()))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("Only 0 of the 1 replicas");
    }
  }

  @Test
  void closedLinkRefusesCalls() {
    client.close();

    assertThatThrownBy(() -> count(client)).hasMessageContaining("has been closed");
    assertThatThrownBy(() -> listen("late")).hasMessageContaining("has been closed");
  }

  @Test
  void closingEndsEveryThread() {
    listen("a");
    client.close();

    await()
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .noneMatch(thread -> thread.getName().startsWith("errand-")));
  }

  @Test
  void channelIsHeardUntilItsLastSubscriberLeaves() throws Exception {
    Subscription first = listen("first");
    Subscription second = listen("second");
    assertThat(publish(client, "c", "x")).isEqualTo(1);
    assertThat(List.of(next(), next())).containsExactly("first x", "second x");

    first.close();
    publish(client, "c", "y");
    assertThat(next()).isEqualTo("second y");

    second.close();
    await().until(() -> publish(client, "c", "z") == 0);
    assertThat(heard).isEmpty();
  }

  @Test
  void subscriberLearnsOfAGapOnceItIsLiveAgain() throws Exception {
    listen("a");
    redis.restart();

    assertThat(next()).isEqualTo("a missed");
    assertThat(redis.call("PUBLISH", "c", "x")).isEqualTo(1L);
    assertThat(next()).isEqualTo("a x");
  }

  @Test
  void silentSubscriptionIsNoticedAndReplaced() throws Exception {
    listen("a");
    proxy.silence();

    assertThat(next()).isEqualTo("a missed");
    redis.call("PUBLISH", "c", "x");
    assertThat(next()).isEqualTo("a x");
  }

  private Subscription listen(String who) {
    return client.subscribe(
        bytes("c"),
        message -> heard.add(who + " " + Commands.text(message)),
        () -> heard.add(who + " missed"));
  }

  private String next() throws InterruptedException {
    return String.valueOf(heard.poll(30, SECONDS));
  }
}
