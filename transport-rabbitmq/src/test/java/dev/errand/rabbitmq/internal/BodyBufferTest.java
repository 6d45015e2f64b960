package dev.errand.rabbitmq.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.rabbitmq.internal.BodyBuffer.Body;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class BodyBufferTest {
  private final byte[] full = new byte[(int) BodyBuffer.MAX_IN_MEMORY];

  @Test
  void bodiesStayInMemoryUpToTheBoundAndAgainOnceItIsFreed() {
    try (BodyBuffer bodies = new BodyBuffer()) {
      byte[] more = filled(1);
      Body first = bodies.keep(full);

      assertThat(first.read() == full).isTrue();
      assertThat(bodies.keep(more).read()).isNotSameAs(more).isEqualTo(more);
      first.free();
      assertThat(bodies.keep(more).read()).isSameAs(more);
    }
  }

  @Test
  void aFileOutlastsAnInterruptAndGoesWithItsLastBody() {
    try (BodyBuffer bodies = new BodyBuffer()) {
      bodies.keep(full);
      Body one = bodies.keep(filled(1));
      Body other = bodies.keep(filled(2));

      one.free();
      Thread.currentThread().interrupt();
      byte[] read = other.read();
      assertThat(Thread.interrupted()).isTrue();
      assertThat(read).isEqualTo(filled(2));

      other.free();
      assertThatThrownBy(other::read).isInstanceOf(BackendException.class);
      assertThat(bodies.keep(filled(3)).read()).isEqualTo(filled(3));
    }
  }

  private static byte[] filled(int value) {
    byte[] bytes = new byte[2000];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }
}
