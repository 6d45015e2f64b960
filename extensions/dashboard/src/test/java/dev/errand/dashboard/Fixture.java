package dev.errand.dashboard;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.core.Errands;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;

/** A namespace of its own for each test, and dashboards that close after it. */
abstract class Fixture {
  static final Duration LONG = Duration.ofSeconds(60);
  static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);

  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  final String namespace = "test-" + UUID.randomUUID();
  final Errand errand = connect("memory://" + namespace);

  final Errand connect(String url) {
    return closing(Errands.builder().url(url).namespace(namespace).connect());
  }

  final <T extends AutoCloseable> T closing(T resource) {
    open.push(resource);
    return resource;
  }

  final Http serve(UnaryOperator<Dashboard.Builder> options) {
    return serve(errand, options);
  }

  final Http serve(Errand client, UnaryOperator<Dashboard.Builder> options) {
    Dashboard.Builder builder = Dashboard.builder(client).listen("127.0.0.1:0").rateLimit(10_000);
    return new Http(closing(options.apply(builder).start()));
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .atMost(LONG)
        .ignoreExceptions()
        .untilAsserted(assertion);
  }

  @AfterEach
  final void closeAll() throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
  }
}
