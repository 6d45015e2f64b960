package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.TypeToken;
import dev.errand.core.Errands;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Sends values to a worker that returns them, and reads the warnings about them. */
final class Courier implements BeforeEachCallback, AfterEachCallback {
  static final Duration LONG = Duration.ofSeconds(30);

  private final Logger logger = (Logger) LoggerFactory.getLogger("dev.errand.core.internal.data");
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final Errands.Builder builder = Errands.builder().url("memory://");
  private final Map<String, Task<?, ?>> tasks = new HashMap<>();
  private Errand errand;

  @Override
  public void beforeEach(ExtensionContext context) {
    log.start();
    logger.addAppender(log);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    logger.detachAppender(log);
    errand().close();
  }

  void configure(Consumer<Errands.Builder> settings) {
    settings.accept(builder);
  }

  Errand errand() {
    if (errand == null) {
      errand = builder.connect();
    }
    return errand;
  }

  <T> T send(Class<T> type, T value) throws Exception {
    return send(TypeToken.of(type), value);
  }

  <T> T send(TypeToken<T> type, T value) throws Exception {
    return errand().submit(echo(type).call(value)).await(LONG);
  }

  /** The JSON of what a worker makes of this JSON. */
  String sendJson(Class<?> type, String json) throws Exception {
    return errand().submit(Call.named(echo(TypeToken.of(type)).name(), json)).await(LONG);
  }

  <T> void assertRefused(Class<T> type, T value, String... words) {
    assertRefused(TypeToken.of(type), value, words);
  }

  /** Twice, so that a refusal is not forgotten by a cache. */
  <T> void assertRefused(TypeToken<T> type, T value, String... words) {
    Task<T, T> task = Task.of("refused", type, type).withQueue("refused");
    for (int i = 0; i < 2; i++) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> errand().submit(task.call(value)))
          .withMessageContainingAll(words);
    }
    assertThat(errand().admin().queues().list()).noneMatch(queue -> queue.name().equals("refused"));
  }

  List<String> warnings() {
    return log.list.stream()
        .filter(event -> event.getLevel() == Level.WARN)
        .map(ILoggingEvent::getFormattedMessage)
        .toList();
  }

  @SuppressWarnings("unchecked") // A task is kept under the name of its type.
  private <T> Task<T, T> echo(TypeToken<T> type) {
    return (Task<T, T>)
        tasks.computeIfAbsent(
            type.type().getTypeName(),
            key -> {
              Task<T, T> task = Task.of("echo" + tasks.size(), type, type);
              errand().worker().handle(task, (payload, context) -> payload).start();
              return task;
            });
  }
}
