package dev.errand.webhooks;

import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import org.junit.jupiter.api.AfterAll;

@NeedsServer
class RedisWebhooksTest extends WebhooksContract {
  private static final RedisProcess REDIS = RedisProcess.start();

  @AfterAll
  static void stopRedis() {
    REDIS.close();
  }

  @Override
  String url() {
    return REDIS.url();
  }
}
