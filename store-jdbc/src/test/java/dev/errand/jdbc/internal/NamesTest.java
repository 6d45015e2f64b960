package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class NamesTest {
  /** Existing databases hold these hashes, so a change would hide their rows. */
  @Test
  void hashesAreThoseOfFormatOne() {
    assertThat(Names.hash("shop", "LANE", "mail", "")).isEqualTo("ElTN0SuN-SfntT-j3kyAoA");
    assertThat(Names.hash("Zoë 😀")).isEqualTo("yj6tZwQIZdnqOelHmKymaw");
  }

  @Test
  void hashTellsWhereEachPartEnds() {
    assertThat(
            List.of(
                Names.hash("ab", "c"),
                Names.hash("a", "bc"),
                Names.hash("abc"),
                Names.hash("abc", "")))
        .doesNotHaveDuplicates();
  }

  @Test
  void encodedTextIsOneAsciiWord() {
    assertThat(Names.encode("a b\n+ë%")).isEqualTo("a+b%0A%2B%C3%AB%25");
    assertThat(Names.decode("a+b%0A%2B%C3%AB%25")).isEqualTo("a b\n+ë%");
  }

  @Test
  void idIsShortPrintableAscii() {
    assertThat(List.of("A".repeat(32), "\"~")).allMatch(Names::isId);
    assertThat(List.of("A".repeat(33), "a b", "!", "\0", "\177", "ë")).noneMatch(Names::isId);
  }

  @Test
  void sortKeyKeepsItsPlaceAmongIds() {
    assertThat(Names.asSortKey("AB\0")).isEqualTo("AB!");
    assertThat(Names.asSortKey("ABë")).isEqualTo("AB~");
  }
}
