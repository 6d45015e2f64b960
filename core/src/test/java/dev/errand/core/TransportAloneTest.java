package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.memory.internal.MemoryBrokerProvider;
import dev.errand.spi.Broker;
import dev.errand.spi.PartialSendException;
import dev.errand.spi.TimeSource;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the contract suite cannot make a real broker do. */
class TransportAloneTest {
  private static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Broker broker = new MemoryBrokerProvider().broker("memory-transport://");
  private final List<String> executed = new CopyOnWriteArrayList<>();

  @Test
  void aDelayBeyondTheTransportsLongestIsMadeOfSeveral() {
    AtomicLong now = new AtomicLong(1_000_000);
    List<Long> days = new CopyOnWriteArrayList<>();
    Broker hurried =
        sending(
            message -> {
              now.addAndGet(message.delay());
              days.add(Duration.ofMillis(message.delay()).toDays());
              return new Message(message.queue(), 0, message.body());
            });
    TimeSource time =
        new TimeSource() {
          @Override
          public Instant instant() {
            return Instant.ofEpochMilli(now.get());
          }

          @Override
          public Subscription schedule(Instant at, Runnable action) {
            return () -> {};
          }
        };
    try (Errand errand = Errands.builder().broker(hurried).timeSource(time).connect()) {
      errand.submit(ECHO.call("far").after(Duration.ofDays(70)));
      start(errand);

      await().atMost(PATIENCE).until(() -> executed.contains("far 1"));
      assertThat(days).containsExactly(30L, 30L, 10L);
    }
  }

  @Test
  void whileTheBrokerRefusesARetryOtherRunsFinishAndTheRetryFollows() {
    AtomicBoolean refusing = new AtomicBoolean(true);
    try (Errand client = Errands.builder().broker(broker).connect();
        Errand other = Errands.builder().broker(refusingWhile(refusing)).connect()) {
      start(other);
      client.submit(ECHO.call("flaky"));
      await().atMost(PATIENCE).until(() -> executed.contains("flaky 1"));
      client.submit(ECHO.call("good"));
      await().atMost(PATIENCE).until(() -> executed.contains("good 1"));

      refusing.set(false);

      await().atMost(PATIENCE).until(() -> executed.size() == 3);
      assertThat(executed).containsExactly("flaky 1", "good 1", "flaky 2");
    }
  }

  @Test
  void aWorkerThatClosesBeforeTheBrokerTakesItsRetryLosesNothing() {
    try (Errand client = Errands.builder().broker(broker).connect();
        Errand other = Errands.builder().broker(refusingWhile(new AtomicBoolean(true))).connect()) {
      client.submit(ECHO.call("flaky"));
      try (Worker unused = start(other)) {
        await().atMost(PATIENCE).until(() -> executed.contains("flaky 1"));
      }

      start(client);

      await().atMost(PATIENCE).until(() -> executed.contains("flaky 2"));
    }
  }

  /** A transport that cannot say what was confirmed has each sent once more, on its own. */
  @ParameterizedTest
  @CsvSource({"true, 1", "false, 2"})
  void aQueueThatRefusesHasNoOtherMessageOfItsBatchSentAgainAndAgain(boolean tells, int copies) {
    AtomicBoolean refusing = new AtomicBoolean(true);
    AtomicInteger refusals = new AtomicInteger();
    List<String> stored = new CopyOnWriteArrayList<>();
    Broker choosy =
        intercepting(
            "send",
            (transport, arguments) -> {
              List<Message> batch =
                  ((List<?>) arguments[0]).stream().map(Message.class::cast).toList();
              List<Message> taken =
                  batch.stream()
                      .filter(each -> !(refusing.get() && each.queue().equals("dead")))
                      .toList();
              taken.forEach(each -> stored.add(each.queue()));
              if (taken.size() < batch.size()) {
                refusals.incrementAndGet();
                BackendException full = new BackendException("The queue is full.");
                throw tells ? new PartialSendException(full, taken) : full;
              }
              return null;
            });
    try (Errand client = Errands.builder().broker(broker).connect();
        Errand other = Errands.builder().broker(choosy).connect();
        Transport foreign = broker.open("default")) {
      // Both leave as they arrive: one for the dead letters, and one for a worker that knows it.
      foreign.send(List.of(new Message("default_p5", 0, new byte[1])));
      client.submit(Task.of("unknown", String.class).call("a"));
      start(other);

      await().atMost(PATIENCE).until(() -> refusals.get() >= 3);
      refusing.set(false);
      await().atMost(PATIENCE).until(() -> stored.contains("dead"));

      assertThat(stored).containsOnlyOnce("dead").filteredOn("default_p5"::equals).hasSize(copies);
    }
  }

  @Test
  void aCopyThatArrivesBeforeTheNewsOfItsReturnIsNotAcknowledgedWhileTheRunExecutes() {
    List<Delivery> deliveries = new CopyOnWriteArrayList<>();
    CountDownLatch finish = new CountDownLatch(1);
    try (Transport transport = broker.open("default");
        Errand client = Errands.builder().broker(broker).connect();
        Errand other =
            Errands.builder().broker(name -> new Unaware(transport, deliveries)).connect()) {
      other
          .worker()
          .handle(
              ECHO,
              (text, context) -> {
                executed.add(text);
                finish.await();
                return text;
              })
          .gracePeriod(Duration.ZERO)
          .start();
      client.submit(ECHO.call("long"));
      await().atMost(PATIENCE).until(() -> executed.contains("long"));

      transport.release(List.of(deliveries.get(0)));
      client.submit(ECHO.call("next"));
      await().atMost(PATIENCE).until(() -> executed.contains("next"));

      assertThat(deliveries).map(Delivery::isHeld).containsExactly(false, true, true);
      finish.countDown();
      await().atMost(PATIENCE).until(() -> deliveries.stream().noneMatch(Delivery::isHeld));
      assertThat(executed).containsExactly("long", "next");
    }
  }

  @Test
  void whileTheBrokerBlocksPublishersDeadLettersAreNotReadAndCanAllBePurged() {
    Broker blocked =
        intercepting(
            "broadcast|send",
            (transport, arguments) -> {
              throw new BackendException("The broker blocks publishers.");
            });
    List<Delivery> deliveries = new CopyOnWriteArrayList<>();
    try (Transport transport = broker.open("default");
        Errand errand =
            Errands.builder()
                .broker(name -> new Unaware(blocked.open(name), deliveries))
                .connect()) {
      transport.send(List.of(new Message(Transport.DEAD_LETTERS, 0, new byte[1])));
      DeadLetters dead = errand.admin().deadLetters();

      assertThatThrownBy(() -> dead.list(10)).hasMessageContaining("blocks publishers");
      assertThatThrownBy(dead::replayAll).hasMessageContaining("blocks publishers");

      assertThat(deliveries).isEmpty();
      assertThat(dead.purgeAll()).isOne();
    }
  }

  @Test
  void replayingAllReadsEachDeadLetterOnceAndReplaysOneOfTwoCopies() {
    List<Delivery> deliveries = new CopyOnWriteArrayList<>();
    try (Transport transport = broker.open("default");
        Errand errand =
            Errands.builder().broker(name -> new Unaware(transport, deliveries)).connect()) {
      transport.send(
          IntStream.rangeClosed(0, 1200)
              .mapToObj(i -> new Message(Transport.DEAD_LETTERS, 0, new byte[i % 1200]))
              .toList());

      assertThat(errand.admin().deadLetters().replayAll()).isEqualTo(1200);

      assertThat(deliveries).hasSize(1201);
      assertThat(transport.depth(List.of("dead", "default_p5")))
          .isEqualTo(Map.of("dead", 0L, "default_p5", 1200L));
    }
  }

  @Test
  void purgingTheLettersOfAPageOneByOneDoesNotWalkTheQueueForEach() {
    List<Delivery> deliveries = new CopyOnWriteArrayList<>();
    try (Transport transport = broker.open("default");
        Errand errand =
            Errands.builder().broker(name -> new Unaware(transport, deliveries)).connect()) {
      // Their ids are hashes, so the queue is in no order.
      transport.send(
          IntStream.range(0, 500)
              .mapToObj(i -> new Message(Transport.DEAD_LETTERS, 0, new byte[i]))
              .toList());
      DeadLetters dead = errand.admin().deadLetters();
      List<RunStatus> page = dead.list(50).items();
      assertThat(deliveries).as("one walk for the page").hasSize(500);
      deliveries.clear();

      assertThat(page.subList(0, 25)).allMatch(run -> dead.purge(run.id()));
      assertThat(deliveries).hasSize(25);

      // This leaves the rest of the page at the end of the queue.
      assertThat(dead.get(page.get(49).id())).isPresent();
      assertThat(page.subList(25, 50)).allMatch(run -> dead.purge(run.id()));
      assertThat(deliveries.size()).isBetween(500, 4 * 500);
      assertThat(dead.count()).isEqualTo(450);
    }
  }

  private Worker start(Errand errand) {
    return errand
        .worker()
        .handle(
            ECHO.withRetry(Retry.fixed(Duration.ofMillis(1))),
            (text, context) -> {
              executed.add(text + " " + context.attempt());
              if (text.equals("flaky") && context.attempt() == 1) {
                throw new IOException("not yet");
              }
              return text;
            })
        .start();
  }

  private Broker refusingWhile(AtomicBoolean refusing) {
    return sending(
        message -> {
          if (refusing.get()) {
            throw new BackendException("The broker blocks publishers.");
          }
          return message;
        });
  }

  /** The broker, with each message changed before it is sent. */
  private Broker sending(UnaryOperator<Message> change) {
    return intercepting(
        "send",
        (transport, arguments) -> {
          transport.send(
              ((List<?>) arguments[0]).stream().map(Message.class::cast).map(change).toList());
          return null;
        });
  }

  private Broker intercepting(String methods, BiFunction<Transport, Object[], Object> instead) {
    return namespace -> {
      Transport transport = broker.open(namespace);
      return (Transport)
          Proxy.newProxyInstance(
              Transport.class.getClassLoader(),
              new Class<?>[] {Transport.class},
              (proxy, method, arguments) ->
                  method.getName().matches(methods)
                      ? instead.apply(transport, arguments)
                      : method.invoke(transport, arguments));
    };
  }

  /** Notes each delivery, and never learns that the broker has taken one back. */
  private record Unaware(Transport broker, List<Delivery> deliveries) implements Transport {
    @Override
    public Subscription receive(String queue, int window, Receiver<Delivery> receiver) {
      return broker.receive(
          queue,
          window,
          new Receiver<>() {
            @Override
            public void received(Delivery delivery) {
              deliveries.add(delivery);
              receiver.received(new Believed(delivery, new AtomicBoolean()));
            }

            @Override
            public void lost() {}
          });
    }

    @Override
    public void acknowledge(List<Delivery> settled) {
      broker.acknowledge(settled.stream().map(each -> ((Believed) each).settle()).toList());
    }

    @Override
    public void release(List<Delivery> settled) {
      broker.release(settled.stream().map(each -> ((Believed) each).settle()).toList());
    }

    @Override
    public void send(List<Message> messages) {
      broker.send(messages);
    }

    @Override
    public Map<String, Long> depth(List<String> queues) {
      return broker.depth(queues);
    }

    @Override
    public void broadcast(String topic, byte[] body) {
      broker.broadcast(topic, body);
    }

    @Override
    public Subscription listen(String topic, Receiver<byte[]> receiver) {
      return broker.listen(topic, receiver);
    }

    @Override
    public void close() {
      broker.close();
    }
  }

  private record Believed(Delivery real, AtomicBoolean settled) implements Delivery {
    Delivery settle() {
      settled.set(true);
      return real;
    }

    @Override
    public byte[] body() {
      return real.body();
    }

    @Override
    public int returns() {
      return real.returns();
    }

    @Override
    public boolean isHeld() {
      return !settled.get();
    }
  }
}
