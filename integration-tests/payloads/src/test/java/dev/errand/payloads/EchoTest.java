package dev.errand.payloads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.core.Errands;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;

/** Sends values to a worker that returns them. */
abstract class EchoTest {
  private static final Duration LONG = Duration.ofSeconds(30);

  Errand errand = Errands.connect("memory://");

  @AfterEach
  void close() {
    errand.close();
  }

  void reconnect(Errands.Builder builder) {
    errand.close();
    errand = builder.url("memory://").connect();
  }

  <T> void assertArrives(Class<T> type, T value) throws Exception {
    assertThat(errand.submit(served(type).call(value)).await(LONG)).isEqualTo(value);
  }

  /** The JSON of what a worker makes of this JSON. */
  String echo(Class<?> type, String json) throws Exception {
    return errand.submit(Call.named(served(type).name(), json)).await(LONG);
  }

  <T> void assertRefused(Class<T> type, T value, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> errand.submit(task(type).call(value)))
        .withMessageContainingAll(words);
  }

  private <T> Task<T, T> served(Class<T> type) {
    errand.worker().handle(task(type), (payload, context) -> payload).start();
    return task(type);
  }

  private static <T> Task<T, T> task(Class<T> type) {
    return Task.of(type.getSimpleName(), type, type);
  }
}
