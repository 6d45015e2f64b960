package dev.errand.cli.internal.runs;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.core.Errands;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class StatusChangesTest {
  @Test
  void slowReaderGetsOnlyTheLatestFour() throws InterruptedException {
    StatusChanges changes = new StatusChanges();
    try (Errand errand = Errands.builder().url("memory://" + UUID.randomUUID()).connect()) {
      for (int i = 0; i < 10; i++) {
        changes.accept(errand.submit(Call.named("a", "" + i)).status());
      }

      for (int i = 6; i < 10; i++) {
        assertThat(changes.poll(0, SECONDS).payload()).isEqualTo("" + i);
      }
      assertThat(changes.poll(0, SECONDS)).isNull();
    }
  }
}
