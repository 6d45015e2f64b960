package dev.errand.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Errand;
import org.junit.jupiter.params.provider.ArgumentsSource;

class StoredStrikeFuzzTest {
  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void strikeIsListedOrStopsNothing(byte[] document) {
    try (Errand errand = Planted.document("strikes", "planted", document)) {
      Disposition disposition = errand.submit(Call.named("task", "{\"a\":1}")).disposition();

      assertThat(errand.admin().strikes().list())
          .hasSizeBetween(disposition == Disposition.STRUCK ? 1 : 0, 1);
    }
  }
}
