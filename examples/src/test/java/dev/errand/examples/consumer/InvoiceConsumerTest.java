package dev.errand.examples.consumer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.RunStatus;
import dev.errand.core.Errands;
import dev.errand.examples.Program;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RabbitProcess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@NeedsServer
class InvoiceConsumerTest {
  @Test
  void retriesUntilTheArchiveIsThereAndKeepsBadInvoicesAsDeadLetters(@TempDir Path directory)
      throws Exception {
    Path archive = directory.resolve("archive");
    try (RabbitProcess rabbit = RabbitProcess.start();
        Program consumer =
            new Program(
                directory, InvoiceConsumer.class, List.of(rabbit.url(), archive.toString()));
        Errand producer = Errands.builder().url(rabbit.url()).namespace("billing").connect()) {
      String good = send(producer, "{\"number\": 1, \"customer\": \"Ada\", \"total\": 19.90}");
      String negative = send(producer, "{\"number\": 2, \"customer\": \"Bob\", \"total\": -5}");
      String unreadable = send(producer, "{\"number\": \"three\"}");

      awaitLines(consumer, "RETRYING " + good, "FAILED " + negative, "FAILED " + unreadable);
      Files.createDirectory(archive);
      awaitLines(consumer, "SUCCEEDED " + good);
      consumer.terminate();

      assertThat(archive.resolve("1.txt")).hasContent("Ada owes 19.90");
      assertThat(producer.admin().deadLetters().list(10).items())
          .extracting(RunStatus::id)
          .containsExactlyInAnyOrder(negative, unreadable);
      assertThat(producer.admin().queues().get("invoices").queued()).isZero();
    }
  }

  /**
   * The producer has none of the consumer's classes, and may start first, so it names the queue.
   */
  private static String send(Errand producer, String json) {
    return producer.submit(Call.named("invoice.file", json).queue("invoices")).id();
  }

  private static void awaitLines(Program consumer, String... lines) {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(consumer.lines()).contains(lines));
  }
}
