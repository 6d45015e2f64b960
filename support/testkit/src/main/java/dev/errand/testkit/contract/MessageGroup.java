package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.spi.Broker;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What each method of a transport does. */
@Tag("transport")
abstract class MessageGroup {
  private static final String QUEUE = "work";

  private final Sandbox sandbox;
  private final Broker broker;
  private final int largestBody;
  private final String namespace;
  private final Transport transport;

  MessageGroup(Sandbox sandbox, Broker broker, int largestBody) {
    this.sandbox = sandbox;
    this.broker = broker;
    this.largestBody = largestBody;
    this.namespace = sandbox.newNamespace();
    this.transport = open(namespace);
  }

  @Test
  void messagesOutliveTheirSenderAndArriveInOrder() {
    List<String> bodies = EngineGroup.numbers(300);
    try (Transport sender = broker.open(namespace)) {
      sender.send(bodies.stream().map(body -> message(0, body)).toList());
    }

    List<Delivery> got = receive(transport, 1000).await(300);

    assertThat(texts(got)).isEqualTo(bodies);
    assertThat(got).allMatch(each -> each.isHeld() && each.returns() == 0);
  }

  @Test
  void aBodyMayBeEmptyOrLargeAndHoldAnyBytes() {
    byte[] large = new byte[largestBody];
    new Random(1).nextBytes(large);
    transport.send(List.of(new Message(QUEUE, 0, new byte[0]), new Message(QUEUE, 0, large)));

    List<Delivery> got = receive(transport, 2).await(2);

    assertThat(got.get(0).body()).isEmpty();
    assertThat(Arrays.equals(got.get(1).body(), large)).isTrue();
  }

  @Test
  void aWindowBoundsWhatIsHeldAndAnAcknowledgementMakesRoom() {
    send("a", "b", "c", "d", "e");
    Box<Delivery> box = receive(transport, 2);
    List<Delivery> first = box.await(2);
    awaitDepth(3);

    transport.acknowledge(List.of(first.get(1)));

    assertThat(texts(box.await(3))).containsExactly("a", "b", "c");
    awaitDepth(2);
    assertThat(first).extracting(Delivery::isHeld).containsExactly(true, false);
  }

  @Test
  void aClosedClientGivesBackWhatItHeldAndNothingThatItAcknowledged() {
    send("a", "b", "c", "d");
    List<Delivery> held;
    try (Transport other = broker.open(namespace)) {
      held = receive(other, 4).await(4);
      other.acknowledge(List.of(held.get(0), held.get(2)));
    }

    List<Delivery> again = receive(transport, 10).await(2);

    assertThat(texts(again)).containsExactlyInAnyOrder("b", "d");
    assertThat(again).extracting(Delivery::returns).containsOnly(1);
    assertThat(held).noneMatch(Delivery::isHeld);
  }

  @Test
  void aReleasedMessageComesAgainAndCountsItsReturnsPastAnyBrokersDefaultLimit() {
    transport.send(List.of(new Message(Transport.DEAD_LETTERS, 0, bytes("a"))));
    Box<Delivery> box = new Box<>();
    sandbox.closing(transport.receive(Transport.DEAD_LETTERS, 1, box));

    for (int returns = 0; returns < 25; returns++) {
      Delivery delivery = box.await(returns + 1).get(returns);
      assertThat(delivery.returns()).isEqualTo(returns);
      transport.release(List.of(delivery));
    }
  }

  @Test
  void settlingADeliveryTwiceTouchesNoOther() {
    send("a", "b");
    Box<Delivery> box = receive(transport, 1);
    Delivery first = box.await(1).get(0);
    transport.acknowledge(List.of(first));
    Delivery second = box.await(2).get(1);

    transport.acknowledge(List.of(first));
    transport.release(List.of(first));
    transport.release(List.of(second));

    assertThat(texts(box.await(3))).containsExactly("a", "b", "b");
  }

  @Test
  void aClosedSubscriptionGetsNoMoreAndKeepsWhatItHolds() {
    send("a");
    Box<Delivery> box = new Box<>();
    Subscription subscription = transport.receive(QUEUE, 5, box);
    Delivery held = box.await(1).get(0);

    subscription.close();
    send("b");

    awaitDepth(1);
    assertThat(held.isHeld()).isTrue();
    transport.acknowledge(List.of(held));
    transport.close();
    assertThat(texts(receive(open(namespace), 5).await(1))).containsExactly("b");
  }

  @Test
  void eachMessageGoesToOneReceiver() throws Exception {
    Box<Delivery> one = receive(transport, 100);
    Box<Delivery> other = receive(open(namespace), 100);

    Waits.together(
        4,
        thread -> {
          EngineGroup.numbers(50).forEach(n -> send(thread + ":" + n));
          return thread;
        });

    List<Delivery> all = new ArrayList<>(one.await(100));
    all.addAll(other.await(100));
    assertThat(texts(all)).doesNotHaveDuplicates();
  }

  @Test
  void aDelayIsNeverCutShortAndWaitsForNoLongerOne() {
    Box<Delivery> box = receive(transport, 10);
    transport.send(List.of(message(Duration.ofSeconds(128).toMillis(), "long")));
    long start = System.nanoTime();
    transport.send(List.of(message(700, "short"), message(0, "now")));

    List<Delivery> got = box.await(2);

    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(699));
    assertThat(texts(got)).containsExactlyInAnyOrder("now", "short");
    assertThat(got).extracting(Delivery::returns).containsOnly(0);
  }

  @Test
  void depthCountsWhatIsReadyAndLeavesOutQueuesThatWereNeverUsed() {
    List<String> names = List.of(QUEUE, "later", "unused");
    Transport other = open(namespace);
    assertThat(other.depth(names)).isEmpty();

    send("a", "b");
    transport.send(List.of(new Message("later", Duration.ofSeconds(128).toMillis(), bytes("c"))));

    eventually(() -> assertThat(other.depth(names)).isEqualTo(Map.of(QUEUE, 2L, "later", 0L)));
  }

  @Test
  void aBroadcastReachesAllThatListenToItsTopicNow() {
    Transport other = open(namespace);
    transport.broadcast("news", bytes("early"));
    Box<byte[]> own = listen(transport, "news");
    Box<byte[]> far = listen(other, "news");
    Box<byte[]> gone = new Box<>();
    other.listen("news", gone).close();

    transport.broadcast("weather", bytes("rain"));
    transport.broadcast("news", bytes("late"));

    assertThat(own.await(1)).containsExactly(bytes("late"));
    assertThat(far.await(1)).containsExactly(bytes("late"));
    assertThat(gone.items).isEmpty();
  }

  @Test
  void namespacesShareNothing() {
    Transport other = open(sandbox.newNamespace());
    Box<byte[]> heard = listen(other, "news");

    send("a");
    transport.broadcast("news", bytes("theirs"));
    other.broadcast("news", bytes("ours"));

    assertThat(other.depth(List.of(QUEUE))).isEmpty();
    assertThat(heard.await(1)).containsExactly(bytes("ours"));
  }

  @Test
  void aClosedTransportRefusesToSend() {
    transport.close();

    assertThatThrownBy(() -> send("a")).isInstanceOf(BackendException.class);
  }

  private Transport open(String name) {
    return sandbox.closing(broker.open(name));
  }

  private void send(String... bodies) {
    transport.send(Stream.of(bodies).map(body -> message(0, body)).toList());
  }

  private void awaitDepth(long ready) {
    eventually(() -> assertThat(transport.depth(List.of(QUEUE))).containsEntry(QUEUE, ready));
  }

  /** The subscription ends with its transport. */
  private static Box<Delivery> receive(Transport from, int window) {
    Box<Delivery> box = new Box<>();
    from.receive(QUEUE, window, box);
    return box;
  }

  private static Box<byte[]> listen(Transport from, String topic) {
    Box<byte[]> box = new Box<>();
    from.listen(topic, box);
    return box;
  }

  private static Message message(long delay, String body) {
    return new Message(QUEUE, delay, bytes(body));
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  private static List<String> texts(List<Delivery> deliveries) {
    return deliveries.stream().map(each -> new String(each.body(), UTF_8)).toList();
  }

  private static final class Box<T> implements Transport.Receiver<T> {
    final List<T> items = new CopyOnWriteArrayList<>();

    @Override
    public void received(T item) {
      items.add(item);
    }

    @Override
    public void lost() {}

    List<T> await(int count) {
      eventually(() -> assertThat(items.size()).isEqualTo(count));
      return List.copyOf(items);
    }
  }
}
