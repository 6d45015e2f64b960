package dev.errand.fuzz;

import static dev.errand.fuzz.Refusals.unless;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.BackendException;
import dev.errand.rules.Formats;
import dev.errand.rules.RunImage;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.params.provider.ArgumentsSource;

class SqlRecordFuzzTest {
  private static final List<UnaryOperator<byte[]>> REWRITERS =
      List.of(
          SqlRecordFuzzTest::rewriteRun,
          bytes -> Formats.writeCall(Formats.readCall(bytes)),
          bytes -> Formats.writeGateRecord(Formats.readGateRecord(bytes)),
          bytes -> Formats.writeSession(Formats.readSession(bytes)));

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void recordIsRefusedOrCanBeWrittenAndReadAgain(byte[] content) {
    for (UnaryOperator<byte[]> rewriter : REWRITERS) {
      unless(BackendException.class, () -> rewriter.apply(content))
          .ifPresent(written -> assertThat(rewriter.apply(written)).isEqualTo(written));
    }
  }

  private static byte[] rewriteRun(byte[] content) {
    RunImage image = new RunImage();
    return image.write(image.read("id", content), (part, oldSize, value) -> {});
  }
}
