package dev.errand;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.spi.PartialSendException;
import dev.errand.spi.Transport;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ExceptionsTest {
  private static final IOException CAUSE = new IOException();

  @Test
  void messageAndCauseAreKept() {
    assertThat(
            List.of(
                new ErrandException("m", CAUSE),
                new BackendException("m", CAUSE),
                new DoNotRetryException("m", CAUSE),
                new RetryAfterException(ofSeconds(1), "m", CAUSE)))
        .allSatisfy(error -> assertThat(error).hasMessage("m").cause().isSameAs(CAUSE));
    assertThat(
            List.of(
                new ErrandException("m"),
                new BackendException("m"),
                new DoNotRetryException("m"),
                new RetryAfterException(ofSeconds(1), "m")))
        .allSatisfy(error -> assertThat(error).hasMessage("m").hasNoCause());
    Refusals.notNegative(delay -> new RetryAfterException(delay, "m").delay());
  }

  @Test
  void failedRunGivesItsReasonOnceAndItsFailureOnOneLine() {
    Failure thrown = failure("Boom", "a\nb");

    assertThat(new RunFailedException("R", FailureReason.NOT_RETRYABLE, thrown))
        .hasMessage("Run R failed (NOT_RETRYABLE): Boom: a\\nb")
        .returns(FailureReason.NOT_RETRYABLE, RunFailedException::reason)
        .returns(thrown, RunFailedException::failure);
    assertThat(new RunFailedException("R", FailureReason.STRUCK, failure("STRUCK", "a\nb")))
        .hasMessage("Run R failed (STRUCK): a\\nb");
    assertThat(failure("Boom", "")).hasToString("Boom");
  }

  @Test
  void otherEndingsNameTheRunAndTheCause() {
    assertThat(new RunCancelledException("R", CancelReason.EXPIRED, "late"))
        .hasMessage("Run R was cancelled (EXPIRED): late")
        .returns(CancelReason.EXPIRED, RunCancelledException::reason);
    assertThat(new RunExpiredException("R\n"))
        .hasMessageContainingAll("Run R\\n is not stored", "retention");
  }

  @Test
  void fullQueueGivesTheRunsThatItTook() {
    QueueFullException full = new QueueFullException("q", List.of(Stubs.run("r")));

    assertThat(full).hasMessageContaining("\"q\"");
    assertThat(full.submitted().stream().map(Run::id)).containsExactly("r");
  }

  @Test
  void partialSendTellsEqualMessagesApart() {
    byte[] body = {};
    Transport.Message confirmed = new Transport.Message("q", 0, body);
    PartialSendException partial =
        new PartialSendException(new BackendException("full"), List.of(confirmed));

    assertThat(partial).hasMessage("full");
    assertThat(partial.isConfirmed(confirmed)).isTrue();
    assertThat(partial.isConfirmed(new Transport.Message("q", 0, body))).isFalse();
  }

  private static Failure failure(String type, String message) {
    return new Failure(1, type, message, List.of(), List.of());
  }
}
