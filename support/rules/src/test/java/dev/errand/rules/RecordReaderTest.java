package dev.errand.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordReaderTest {

  @ParameterizedTest
  @CsvSource({"0, 00", "127, 7f", "128, 8001", "300, ac02", "-1, ffffffffffffffffff01"})
  void numberHasSevenBitsInEachByte(long value, String hex) {
    assertThat(new RecordWriter().number(value).toBytes()).isEqualTo(HexFormat.of().parseHex(hex));
    assertThat(reader(hex).number()).isEqualTo(value);
  }

  @Test
  void fieldsComeBackInOrder() {
    byte[] large = new byte[5000];
    large[4999] = 7;
    RecordWriter out =
        new RecordWriter()
            .text("naïve ✓")
            .textOrNull(null)
            .textOrNull("")
            .bytes(large)
            .flag(true)
            .list(List.of("a", "b"), RecordWriter::text);

    RecordReader in = new RecordReader(out.toBytes());

    assertThat(in.text()).isEqualTo("naïve ✓");
    assertThat(in.textOrNull()).isNull();
    assertThat(in.textOrNull()).isEmpty();
    assertThat(in.bytes()).isEqualTo(large);
    assertThat(in.flag()).isTrue();
    assertThat(in.hasMore()).isTrue();
    assertThat(in.list(RecordReader::text)).containsExactly("a", "b");
    assertThat(in.hasMore()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "80", "0261", "ffffffff07", "ffffffffffffffffff01", "8080808080808080808000"})
  void damagedLengthIsRefused(String hex) {
    assertThatThrownBy(() -> reader(hex).bytes()).isInstanceOf(BackendException.class);
    assertThatThrownBy(() -> reader(hex).text()).isInstanceOf(BackendException.class);
    assertThatThrownBy(() -> reader(hex).list(RecordReader::flag))
        .isInstanceOf(BackendException.class);
  }

  @Test
  void unknownChoiceIsRefused() {
    assertThat(reader("01").oneOf(List.of("a", "b"))).isEqualTo("b");
    assertThatThrownBy(() -> reader("02").oneOf(List.of("a", "b")))
        .isInstanceOf(BackendException.class);
  }

  private static RecordReader reader(String hex) {
    return new RecordReader(HexFormat.of().parseHex(hex));
  }
}
