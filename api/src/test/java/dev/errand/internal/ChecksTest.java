package dev.errand.internal;

import static dev.errand.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Refusals;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChecksTest {
  private static final String SMILE = "\ud83d\ude00";

  @Test
  void nameCountsCodePointsAndHoldsNoControlCharacter() {
    Refusals.name(name -> Checks.name("thing", name));
    assertThat(Checks.name("thing", SMILE.repeat(100))).hasSize(200);
    assertRefused(() -> Checks.name("thing", "a\u007f"), "thing \"a\\u007f\"", "control character");
  }

  @Test
  void keyCountsBytesAndMayHoldAnyText() {
    Refusals.key(key -> Checks.key("thing", key));
    assertThat(Checks.key("thing", " \n\0")).isEqualTo(" \n\0");
  }

  @ParameterizedTest
  @ValueSource(ints = {0xd800, 0xdfff})
  void halfOfASurrogatePairIsRefused(int half) {
    String text = SMILE + (char) half;

    assertRefused(() -> Checks.name("thing", text), "surrogate");
    assertRefused(() -> Checks.key("thing", text), "surrogate");
    assertThat(Checks.wellFormed("thing", "\ud7ff\ue000")).hasSize(2);
  }

  @Test
  void numbersMayBeAtEitherBound() {
    assertThat(List.of(Checks.between("n", 2, 2, 3), Checks.between("n", 3, 2, 3)))
        .containsExactly(2, 3);
    assertRefused(() -> Checks.between("n", 1, 2, 3), "The n is 1. It must be 2 to 3.");
    assertRefused(() -> Checks.between("n", 4, 2, 3), "The n is 4. It must be 2 to 3.");
  }

  @Test
  void quotedTextIsCutAndCannotActOnATerminal() {
    assertThat(Text.quote("x".repeat(120))).isEqualTo('"' + "x".repeat(120) + '"');
    assertThat(Text.quote("x".repeat(121))).isEqualTo('"' + "x".repeat(120) + "...\"");
    assertThat(Text.escape("é" + SMILE + "\n\033\u202e\u2028\u2029\ud800"))
        .isEqualTo("é" + SMILE + "\\n\\u001b\\u202e\\u2028\\u2029\\ud800");
  }

  @ParameterizedTest
  @CsvSource({
    "P1DT2H3M, 1d2h",
    "P1D, 1d",
    "PT1H2M3S, 1h2m",
    "PT1M2.5S, 1m2s",
    "PT1.5S, 1s",
    "PT0.25S, 250ms"
  })
  void spanShowsItsTwoLargestUnits(Duration span, String shown) {
    assertThat(Durations.show(span)).isEqualTo(shown);
  }
}
