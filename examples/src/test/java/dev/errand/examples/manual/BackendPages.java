package dev.errand.examples.manual;

import com.google.inject.AbstractModule;
import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.jdbc.JdbcStore;
import dev.errand.redis.RedisBackend;
import dev.errand.redis.RedisCredentials;
import dev.errand.redis.RedisModule;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.testkit.contract.BackendContract;
import java.util.List;
import java.util.function.Supplier;
import javax.sql.DataSource;

/** The code of the pages on backends. It is compiled and not run, since it names servers. */
final class BackendPages {
  List<Errand> sql(DataSource pool) {
    Errand errand = Errands.connect("jdbc:postgresql://localhost/shop?user=app&password=secret");
    Errand pooled = Errands.builder().backend(JdbcStore.of(pool)).connect();
    return List.of(errand, pooled);
  }

  List<Errand> rabbitMq() {
    Errand alone = Errands.connect("amqp://app:secret@localhost");
    Errand paired =
        Errands.builder()
            .url("amqp://app:secret@localhost")
            .store("jdbc:postgresql://localhost/app")
            .connect();
    return List.of(alone, paired);
  }

  Errand redis() {
    Errand errand = Errands.connect("redis://localhost:6379");
    return errand;
  }

  Errand redisWithTokens(Supplier<String> tokens) {
    Supplier<RedisCredentials> credentials = () -> new RedisCredentials("app", tokens.get());
    Backend redis = RedisBackend.of("rediss://redis.example.com", credentials);
    Errand errand = Errands.builder().backend(redis).connect();
    return errand;
  }

  AbstractModule redisWithProvidedTokens(String url) {
    return new AbstractModule() {
      @Override
      protected void configure() {
        install(new RedisModule(url, getProvider(RedisCredentials.class)::get));
      }
    };
  }

  List<Errand> nats(String jdbcUrl, Broker broker, Backend backend) {
    Errand alone = Errands.connect("nats://localhost");
    Errand paired = Errands.builder().url("nats://localhost").store(jdbcUrl).connect();
    Errand withoutUrls = Errands.builder().broker(broker).store(backend).connect();
    return List.of(alone, paired, withoutUrls);
  }

  abstract static class AcmeContractTest extends BackendContract {
    @Override
    protected Backend backend() {
      return backendFor("acme://localhost");
    }

    @Override
    protected void deleteNamespace(String namespace) {
      // Delete what the test left on the server.
    }
  }
}
