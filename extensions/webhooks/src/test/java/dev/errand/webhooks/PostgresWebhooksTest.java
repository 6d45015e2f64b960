package dev.errand.webhooks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Run;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PostgresServers;
import java.sql.Connection;
import java.sql.DriverManager;
import org.junit.jupiter.api.Test;

@NeedsServer
class PostgresWebhooksTest extends WebhooksContract {
  private static final String URL = PostgresServers.newDatabase();

  @Override
  String url() {
    return URL;
  }

  @Test
  void eventInATransactionIsDeliveredOnlyIfThatCommits() throws Exception {
    Webhooks webhooks = delivering(errand, LOCAL.withEndpointConcurrency(1));
    subscribe(webhooks, receiver.url(), "*");

    try (Connection transaction = DriverManager.getConnection(URL)) {
      transaction.setAutoCommit(false);
      webhooks.publish(transaction, event("a", "undone"));
      transaction.rollback();
      webhooks.publish(transaction, event("a", "first"));
      Run<Integer> last = webhooks.publish(transaction, event("a", "second")).get(0);
      transaction.commit();
      last.await(LONG);
    }

    eventually(() -> assertThat(receiver.ids()).containsExactlyInAnyOrder("first", "second"));
  }
}
