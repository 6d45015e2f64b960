package dev.errand.fuzz;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import dev.errand.core.Errands;
import org.junit.jupiter.params.provider.ArgumentsSource;

class ConditionFuzzTest {
  /** The input is a condition, a line break and a payload. */
  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void conditionIsRefusedOrSurvivesStorageAndJudgesAnyPayload(byte[] input) {
    String[] parts = new String(input, UTF_8).split("\n", 2);
    unless(IllegalArgumentException.class, () -> FieldCondition.parse(parts[0]))
        .ifPresent(condition -> check(Strike.ofAnyTask(condition), parts[parts.length - 1]));
  }

  private static void check(Strike strike, String payload) {
    try (Errand errand = Errands.connect("memory://")) {
      errand.admin().strikes().strike(strike);

      assertThat(errand.admin().strikes().list()).containsExactly(strike);
      unless(IllegalArgumentException.class, () -> errand.submit(Call.named("task", payload)))
          .ifPresent(
              run -> assertThat(run.disposition()).isIn(Disposition.ACCEPTED, Disposition.STRUCK));
    }
  }
}
