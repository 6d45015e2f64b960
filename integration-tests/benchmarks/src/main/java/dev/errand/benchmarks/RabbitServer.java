package dev.errand.benchmarks;

import com.rabbitmq.client.Connection;
import dev.errand.servers.RabbitProcess;

/** The private RabbitMQ. Its queues stay between rounds, so only the first round creates them. */
final class RabbitServer implements Server {
  private static final String PURGE =
      """
      lists:sum([element(2, {ok, _} = rabbit_amqqueue:purge(Queue))
          || Queue <- rabbit_amqqueue:list(), amqqueue:get_type(Queue) =:= rabbit_quorum_queue]).""";

  private final RabbitProcess rabbit = RabbitProcess.start();

  String url() {
    return rabbit.url();
  }

  @Override
  public String version() throws Exception {
    try (Connection connection = BareRabbitDriver.connect(url())) {
      return "RabbitMQ " + connection.getServerProperties().get("version");
    }
  }

  @Override
  public void empty() {
    purge();
  }

  /** Call it with every client closed, when what was not acknowledged is back in its queue. */
  void verifyEmpty() {
    long left = purge();
    if (left != 0) {
      throw new IllegalStateException(left + " messages are left on the broker.");
    }
  }

  @Override
  public void close() {
    rabbit.close();
  }

  private long purge() {
    return Long.parseLong(rabbit.ctl("eval", PURGE).strip());
  }
}
