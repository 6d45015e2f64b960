package dev.errand.redis.internal;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.BackendException;
import dev.errand.fuzz.KeptInputs;
import dev.errand.spi.Claim;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.provider.ArgumentsSource;

class RedisRecordFuzzTest {
  private static final byte[] ID = "01JAAAAAAAAAAAAAAAAAAAAAAA".getBytes(UTF_8);

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void recordIsRefusedOrReadsAlikeAsARunAndAsAClaim(byte[] record) {
    Optional<Claim> claim =
        unless(
            BackendException.class,
            () -> RunRecordReader.claim(new Reply(List.of(ID, record, 0L))));
    Optional<StoredRun> run =
        unless(
            BackendException.class, () -> RunRecordReader.stored(new Reply(List.of(ID, record))));

    if (run.isPresent()) {
      assertThat(claim.orElseThrow().task()).isEqualTo(run.get().task());
      assertThat(claim.orElseThrow().payload()).isEqualTo(run.get().payload());
    }
  }
}
