package dev.errand.fuzz;

import static dev.errand.fuzz.Refusals.unless;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.BackendException;
import dev.errand.rules.RecordCodecs;
import dev.errand.rules.RunCodec;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.provider.ArgumentsSource;

class SqlRecordFuzzTest {
  private static final List<UnaryOperator<byte[]>> REWRITERS =
      List.of(
          SqlRecordFuzzTest::rewriteRun,
          bytes -> RecordCodecs.writeCall(RecordCodecs.readCall(bytes)),
          bytes -> RecordCodecs.writeGateRecord(RecordCodecs.readGateRecord(bytes)),
          bytes -> RecordCodecs.writeSession(RecordCodecs.readSession(bytes)));

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void recordIsRefusedOrCanBeWrittenAndReadAgain(byte[] content) {
    for (UnaryOperator<byte[]> rewriter : REWRITERS) {
      unless(BackendException.class, () -> rewriter.apply(content))
          .ifPresent(written -> assertThat(rewriter.apply(written)).isEqualTo(written));
    }
  }

  private static byte[] rewriteRun(byte[] content) {
    RunCodec image = new RunCodec();
    return image.write(image.read("id", content), (part, oldSize, value) -> {});
  }
}
