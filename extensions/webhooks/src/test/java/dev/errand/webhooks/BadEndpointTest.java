package dev.errand.webhooks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Worker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A receiver that fails, hangs or streams without end costs no event and no thread. */
class BadEndpointTest extends Scene {
  private static final String OK = "HTTP/1.1 200 OK\r\n";
  private static final WebhookSettings HASTY = QUICK.withTimeout(Duration.ofMillis(300));

  private final Errand errand = connect();

  @ParameterizedTest
  @ValueSource(strings = {"hang", "drip headers", "drip body"})
  void unfinishedReplyEndsAtTheDeadlineAndItsEventIsKept(String habit) throws Exception {
    Misbehaver endpoint =
        misbehaver(
            switch (habit) {
              case "hang" -> Misbehaver.HANG;
              case "drip headers" -> Misbehaver.DRIP_HEADERS;
              default -> Misbehaver.DRIP_BODY;
            });
    Webhooks webhooks = on(errand, HASTY);
    String id = subscribe(webhooks, endpoint.url(), "*");
    Run<Integer> run = webhooks.publish(event("a", "kept")).get(0);

    try (Worker worker = webhooks.addTo(errand.worker()).start()) {
      assertThat(failureOf(run)).contains("timed out", "300 ms");
      assertReleased(endpoint);
      assertThat(worker.isHealthy()).isTrue();
    }
    assertThat(webhooks.deliveries().listFor(id, 10).items())
        .hasSize(2)
        .allMatch(each -> each.status().isEmpty());

    Receiver mended = receiver();
    webhooks.subscriptions().change(id, each -> each.withUrl(mended.url()));
    delivering(errand, LOCAL).replay(id);
    eventually(() -> assertThat(mended.ids()).containsExactly("kept"));
  }

  @Test
  void endlessBodyIsReadOnlyToTheLimit() throws Exception {
    Misbehaver endpoint = misbehaver(Misbehaver.FLOOD);
    Webhooks webhooks = delivering(errand, LOCAL.withTimeout(Duration.ofHours(1)));
    String id = subscribe(webhooks, endpoint.url(), "*");

    assertThat(publishOne(webhooks, "a").await(LONG)).isEqualTo(200);

    assertReleased(endpoint);
    assertThat(webhooks.deliveries().listFor(id, 1).items().get(0).detail())
        .isEqualTo("x".repeat(200));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1;", "1\r\nx\r\n1;", "0\r\nTrailer: "})
  void framingCountsAgainstTheLimit(String start) throws Exception {
    String reply = OK + "Transfer-Encoding: chunked\r\n\r\n" + start + "a".repeat(100 << 10);
    Misbehaver endpoint = misbehaver(Misbehaver.stallingAfter(reply));
    Webhooks webhooks = delivering(errand, LOCAL.withTimeout(Duration.ofHours(1)));
    subscribe(webhooks, endpoint.url(), "*");

    assertThat(publishOne(webhooks, "a").await(LONG)).isEqualTo(200);
    assertReleased(endpoint);
  }

  @Test
  void headersHaveALimitOfTheirOwn() throws Exception {
    String header = OK + "Content-Length: 0\r\nLong: ";
    Webhooks webhooks = delivering(errand, QUICK.withReplyLimit(0));
    Misbehaver within =
        misbehaver(Misbehaver.stallingAfter(header + "a".repeat(250 << 10) + "\r\n\r\n"));
    Misbehaver past = misbehaver(Misbehaver.stallingAfter(header + "a".repeat(300 << 10)));
    subscribe(webhooks, within.url(), "within");
    subscribe(webhooks, past.url(), "past");

    assertThat(publishOne(webhooks, "within").await(LONG)).isEqualTo(200);
    assertThat(failureOf(publishOne(webhooks, "past"))).contains("256 KiB of headers");
    assertThat(past.accepted()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 64 << 10, 500_000})
  void bodyIsAwaitedUpToTheLimitAndNoFurther(int limit) throws Exception {
    UnaryOperator<WebhookSettings> limited =
        to -> limit == 64 << 10 ? to : to.withReplyLimit(limit);
    String reply = OK + "\r\n" + "x".repeat(limit);

    assertThat(post(limited.apply(HASTY), reply).text()).contains("timed out");
    assertThat(post(limited.apply(LOCAL), reply + "x").status()).isEqualTo(200);
  }

  @Test
  void eachReplyOnAConnectionHasTheWholeLimit() throws Exception {
    Receiver receiver = receiver().answer(200, "x".repeat(60 << 10), Map.of());
    HttpSender sender = new HttpSender(LOCAL, network);

    for (int i = 0; i < 10; i++) {
      assertThat(sender.post(receiver.url(), Map.of(), new byte[1]).status()).isEqualTo(200);
    }

    assertThat(network.connected).hasSize(1);
  }

  @Test
  void closingTheWorkerHangsUpAndHandsTheDeliveryBack() throws Exception {
    Misbehaver endpoint = misbehaver(Misbehaver.HANG);
    Webhooks webhooks = on(errand, LOCAL.withTimeout(Duration.ofHours(1)));
    subscribe(webhooks, endpoint.url(), "*");
    Run<Integer> run = publishOne(webhooks, "a");
    Worker worker = webhooks.addTo(errand.worker()).gracePeriod(Duration.ZERO).start();
    eventually(() -> assertThat(endpoint.openConnections()).isOne());
    assertThat(busyThreads()).isNotEmpty();

    worker.close();

    assertReleased(endpoint);
    assertThat(run.status().state()).isEqualTo(RunState.QUEUED);
    assertThat(run.status().attempts()).isZero();
  }

  @Test
  void lookupThatHangsDoesNotHoldTheAttempt() throws Exception {
    Semaphore answer = new Semaphore(0);
    Network silent =
        new Network() {
          @Override
          public List<InetAddress> resolve(String host) throws UnknownHostException {
            answer.acquireUninterruptibly();
            throw new UnknownHostException(host);
          }
        };
    Webhooks webhooks = new Webhooks(errand, HASTY, silent);
    webhooks.addTo(errand.worker()).start();
    subscribe(webhooks, "http://silent.test/", "*");
    try {
      assertThat(failureOf(publishOne(webhooks, "a"))).contains("timed out");
    } finally {
      answer.release(10);
    }
  }

  @Test
  void replyThatIsNotHttpIsReportedWithoutItsControlCharacters() throws Exception {
    Webhooks webhooks = delivering(errand, QUICK);
    subscribe(webhooks, misbehaver(Misbehaver.GIBBERISH).url(), "*");

    assertThat(failureOf(publishOne(webhooks, "a"))).contains("nonsense").doesNotContain("\033");
  }

  @ParameterizedTest
  @ValueSource(ints = {302, 307, 401, 407, 408, 503})
  void eachAttemptIsOneRequestWhateverTheStatus(int status) throws Exception {
    Receiver elsewhere = receiver();
    Receiver receiver =
        receiver().answer(status, "", Map.of("Location", elsewhere.url(), "Retry-After", "0"));
    Webhooks webhooks = delivering(errand, QUICK);
    subscribe(webhooks, receiver.url(), "*");

    assertThat(failureOf(publishOne(webhooks, "a"))).contains("answered " + status);

    assertThat(receiver.requests()).hasSize(2);
    assertThat(elsewhere.requests()).isEmpty();
  }

  private EndpointResponse post(WebhookSettings settings, String reply) throws Exception {
    String url = misbehaver(Misbehaver.stallingAfter(reply)).url();
    return new HttpSender(settings, network).post(url, Map.of(), new byte[1]);
  }

  private Misbehaver misbehaver(Misbehaver.Habit habit) throws IOException {
    Misbehaver endpoint = closing(new Misbehaver(habit));
    network.own(endpoint.port());
    return endpoint;
  }

  private static void assertReleased(Misbehaver endpoint) {
    eventually(() -> assertThat(endpoint.openConnections()).isZero());
    eventually(() -> assertThat(busyThreads()).isEmpty());
  }

  private static List<Thread> busyThreads() {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(
            thread ->
                Stream.of(thread.getValue())
                    .anyMatch(frame -> frame.getClassName().equals(HttpSender.class.getName())))
        .map(Map.Entry::getKey)
        .toList();
  }
}
