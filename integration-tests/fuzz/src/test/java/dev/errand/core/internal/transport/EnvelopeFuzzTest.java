package dev.errand.core.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.FailureReason;
import dev.errand.fuzz.KeptInputs;
import dev.errand.spi.StoredRun;
import java.util.Arrays;
import org.junit.jupiter.params.provider.ArgumentsSource;

class EnvelopeFuzzTest {
  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void messageIsKeptWholeOrIsARunThatCanMoveOnAndBeListed(byte[] body) {
    Envelope envelope = Envelope.read(body, "default", 5);
    byte[] written = envelope.toBytes();

    assertThat(Envelope.read(written, "default", 5).toBytes()).isEqualTo(written);
    if (!Arrays.equals(envelope.payload(), body)) {
      assertThat(body).startsWith('E', 'R', 'N', 'D', (char) Envelope.FORMAT);
    }
    assertThat(envelope.toClaim(1).attempt()).isPositive();
    assertThat(envelope.lostWorkers).isNotNegative();
    assertThat(envelope.toMessage(0).queue()).matches("[\\w-]{1,80}");
    StoredRun dead = envelope.toDeadLetter(true);
    FailureReason reason = FailureReason.valueOf(dead.reason());
    if (reason != FailureReason.WORKERS_LOST && reason != FailureReason.UNKNOWN_TASK) {
      assertThat(dead.errors()).as("the error that its outcome shows").isNotEmpty();
    }
  }
}
