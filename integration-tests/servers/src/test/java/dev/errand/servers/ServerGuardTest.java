package dev.errand.servers;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class ServerGuardTest {
  @Test
  void testWithoutTheMarkGetsNoServer() {
    List<ThrowingCallable> uses =
        List.of(
            RedisProcess::start,
            RabbitProcess::start,
            NatsProcess::start,
            PostgresProcess::start,
            MariaDbProcess::start,
            Certificates::create,
            RedisServers::sharedUrl,
            PostgresServers::sharedUrl,
            MariaDbServers::newDatabase);

    for (ThrowingCallable use : uses) {
      assertThatThrownBy(use).hasMessageContainingAll("testWithoutTheMark", "@NeedsServer");
    }
  }
}
