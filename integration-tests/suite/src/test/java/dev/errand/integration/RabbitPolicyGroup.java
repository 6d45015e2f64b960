package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.core.Errands;
import dev.errand.servers.RabbitProcess;
import dev.errand.spi.PartialSendException;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import dev.errand.testkit.contract.TransportContract;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Operators' policies and the consumer timeout. A namespace's first word selects its policy. */
abstract class RabbitPolicyGroup {
  private static final Task<Integer, Integer> ONCE = DOUBLE.withRetry(Retry.none());

  private final RabbitProcess rabbit;
  private final String suffix = "-" + UUID.randomUUID();
  private final List<Integer> executed = new CopyOnWriteArrayList<>();

  RabbitPolicyGroup(RabbitProcess rabbit) {
    this.rabbit = rabbit;
  }

  static void setPolicies(RabbitProcess rabbit) {
    Map.of(
            "^errand\\.reject-", "{'overflow':'reject-publish'}",
            "^errand\\.limit-", "{'delivery-limit':20}",
            "^errand\\.full-.*\\.dead$",
                "{'overflow':'reject-publish','max-length':5,'delivery-limit':1}")
        .forEach(
            (pattern, policy) ->
                rabbit.ctl("set_policy", pattern, pattern, policy.replace('\'', '"')));
  }

  @Test
  void underRejectPublishAWorkerFindsEveryPriorityAndRetries() {
    try (Logs logs = new Logs();
        Errand client = connect("reject");
        Errand other = connect("reject")) {
      client.submit(DOUBLE.call(1).priority(Priority.HIGH));
      other
          .worker()
          .handle(
              DOUBLE.withRetry(Retry.fixed(Duration.ofMillis(100))),
              (number, context) -> {
                if (context.attempt() == 1) {
                  throw new IOException("The first attempt fails.");
                }
                executed.add(number);
                return number;
              })
          .start();
      client.submit(DOUBLE.call(2).priority(Priority.LOW));

      eventually().untilAsserted(() -> assertThat(executed).containsExactlyInAnyOrder(1, 2));
      assertThat(client.admin().workers()).hasSize(1);
      assertThat(logs.warnings()).noneMatch(line -> line.contains("rejected"));
    }
  }

  @Test
  void theSinkAndTheInboxOfAnEarlierReleaseRejectAndStopNoOtherClient() throws Exception {
    String exchange = "errand.reject" + suffix;
    try (Transport sender = open("reject");
        Transport asker = open("reject");
        Connection earlier = SharedRabbit.connect(rabbit.url())) {
      sender.send(List.of(new Message("made", 0, new byte[0])));
      Channel channel = earlier.createChannel();
      channel.queueDeclare(exchange + ".sink.old", false, true, false, Map.of("x-max-length", 0));
      channel.queueBind(exchange + ".sink.old", exchange + ".queues.made", "");
      channel.queueBind(exchange + ".sink.old", exchange, "!news");

      asker.broadcast("news", new byte[0]);

      assertThat(asker.depth(List.of("made", "unmade"))).isEqualTo(Map.of("made", 1L));
    }
  }

  @Test
  void ourSinkRejectsNoProbeOfAnEarlierRelease() throws Exception {
    try (Transport ours = open("reject");
        Connection earlier = SharedRabbit.connect(rabbit.url())) {
      ours.send(List.of(new Message("made", 0, new byte[0])));
      ours.depth(List.of("unmade"));
      Channel channel = earlier.createChannel();
      channel.confirmSelect();

      channel.basicPublish("errand.reject" + suffix, "?made", null, new byte[0]);

      assertThat(channel.waitForConfirms()).isTrue();
    }
  }

  /** Under "full" the limit is 1, and the queue is too long to take a letter back at once. */
  @ParameterizedTest
  @ValueSource(strings = {"limit", "full"})
  void readingDeadLettersDeletesNoneUnderADeliveryLimit(String policy) {
    try (Errand errand = connect(policy)) {
      List<String> ids = bury(errand, 6);
      DeadLetters dead = errand.admin().deadLetters();

      for (int i = 0; i < (policy.equals("limit") ? 22 : 3); i++) {
        assertThat(dead.list(10).items()).extracting(RunStatus::id).hasSameElementsAs(ids);
        assertThat(dead.get(ids.get(3))).isPresent();
        assertThat(dead.purge("0".repeat(26))).isFalse();
      }

      assertThat(dead.count()).isEqualTo(6);
      assertThat(dead.replayAll()).isEqualTo(6);
    }
  }

  @Test
  void clientsThatListAndCloseAtOnceLeaveEachDeadLetterOnce() {
    try (Errand errand = connect("limit")) {
      bury(errand, 3);
      for (int i = 0; i < 5; i++) {
        try (Errand brief = connect("limit")) {
          assertThat(brief.admin().deadLetters().list(10).items()).hasSize(3);
        }
      }

      assertThat(errand.admin().deadLetters().count()).isEqualTo(3);
    }
  }

  @Test
  void aRunThatTheBrokerGivesUpOnIsADeadLetterThatCanBeReadAndReplayed() throws Exception {
    try (Errand errand = connect("limit");
        Connection loser = SharedRabbit.connect(rabbit.url())) {
      Run<Integer> run = errand.submit(DOUBLE.call(1));
      errand
          .worker()
          .handle(ONCE, (n, context) -> n)
          .onlyQueues("other")
          .start()
          .awaitIdle(Work.PATIENCE);
      Channel channel = loser.createChannel();
      channel.basicConsume(
          "errand.limit" + suffix + ".default_p5",
          (tag, got) -> channel.basicReject(got.getEnvelope().getDeliveryTag(), true),
          tag -> {});
      DeadLetters dead = errand.admin().deadLetters();
      eventually().until(() -> dead.count() == 1);
      channel.close();

      assertThat(dead.list(10).items()).hasSize(1);
      assertThat(dead.get(run.id())).isPresent();
      assertThat(dead.replay(run.id())).isTrue();
    }
  }

  @Test
  void aSendThatOneQueueRefusesSaysWhichMessagesAreStored() {
    try (Transport transport = open("full")) {
      fillDeadLetters(transport);
      List<Message> batch =
          List.of(
              new Message("work", 0, new byte[1]),
              new Message(Transport.DEAD_LETTERS, 0, new byte[1]),
              new Message("work", 0, new byte[1]));

      assertThatThrownBy(() -> transport.send(batch))
          .hasMessageContainingAll(".dead", "full by a policy")
          .isInstanceOfSatisfying(
              PartialSendException.class,
              e -> assertThat(batch).map(e::isConfirmed).containsExactly(true, false, true));
      assertThat(transport.depth(List.of("work"))).containsEntry("work", 2L);
    }
  }

  @Test
  void aRunThatTheConsumerTimeoutOfRabbitMq43TookBackSurvivesACrash() throws Exception {
    CountDownLatch finish = new CountDownLatch(1);
    try (Logs logs = new Logs();
        AmqpProxy proxy = new AmqpProxy(rabbit.url(), rabbit.port());
        Transport doomed = TransportContract.brokerFor(proxy.url()).open("plain" + suffix);
        Errand crashing = Errands.builder().broker(name -> doomed).connect();
        Errand client = connect("plain")) {
      crashing
          .worker()
          .handle(
              DOUBLE,
              (number, context) -> {
                executed.add(number);
                finish.await();
                return number;
              })
          .gracePeriod(Duration.ZERO)
          .start();
      client.submit(DOUBLE.call(1));
      eventually().until(() -> executed.contains(1));

      proxy.timeOut(proxy.deliveries.get(0));
      eventually().until(() -> proxy.deliveries.size() > 1);
      // By the time that this starts, the worker has dealt with the second copy.
      client.submit(DOUBLE.call(2));
      eventually().until(() -> executed.contains(2));
      doomed.close();
      finish.countDown();

      eventually().until(() -> client.admin().queues().get("default").queued() > 0);
      assertThat(client.admin().queues().get("default").queued()).isEqualTo(2);
      assertThat(executed).containsExactly(1, 2);
      assertThat(logs.warnings()).anyMatch(line -> line.contains("consumer_timeout"));
    }
  }

  /** An older broker passes on the sender's header, which stands for the one that 4.3 sets. */
  @Test
  void theReturnsThatRabbitMq43LeavesOutOfTheDeliveryCountAreCounted() throws Exception {
    List<Delivery> received = new CopyOnWriteArrayList<>();
    try (Transport transport = open("plain");
        Connection sender = SharedRabbit.connect(rabbit.url())) {
      transport.receive(
          "work",
          1,
          new Transport.Receiver<>() {
            @Override
            public void received(Delivery delivery) {
              received.add(delivery);
            }

            @Override
            public void lost() {}
          });
      AMQP.BasicProperties counted =
          new AMQP.BasicProperties.Builder().headers(Map.of("x-acquired-count", 4)).build();
      sender.createChannel().basicPublish("errand.plain" + suffix, "work", counted, new byte[0]);
      eventually().until(() -> received.size() == 1);

      transport.release(List.copyOf(received));

      eventually().until(() -> received.size() == 2);
      assertThat(received).map(Delivery::returns).containsExactly(0, 4);
    }
  }

  private static void fillDeadLetters(Transport transport) {
    List<Message> one = List.of(new Message(Transport.DEAD_LETTERS, 0, new byte[1]));
    eventually()
        .untilAsserted(
            () ->
                assertThatThrownBy(() -> transport.send(one)).isInstanceOf(BackendException.class));
  }

  private static List<String> bury(Errand errand, int count) {
    List<String> ids = errand.submitAll(calls(ONCE, count)).stream().map(Run::id).toList();
    try (Worker unused =
        errand
            .worker()
            .handle(
                ONCE,
                (number, context) -> {
                  throw new IOException("It always fails.");
                })
            .start()) {
      eventually().until(() -> errand.admin().deadLetters().count() == count);
    }
    return ids;
  }

  private Errand connect(String policy) {
    return Errands.builder().url(rabbit.url()).namespace(policy + suffix).connect();
  }

  private Transport open(String policy) {
    return TransportContract.brokerFor(rabbit.url()).open(policy + suffix);
  }
}
