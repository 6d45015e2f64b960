package dev.errand.admin;

import static dev.errand.admin.FieldCondition.Operator.EQUAL;
import static dev.errand.admin.FieldCondition.Operator.GREATER_OR_EQUAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Refusals;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldConditionTest {
  @Test
  void eachOperatorIsReadByItsSymbol() {
    assertThat(
            Stream.of("==", "!=", "<", "<=", ">", ">=")
                .map(symbol -> FieldCondition.parse("a.b " + symbol + " 1")))
        .allMatch(condition -> condition.field().equals("a.b"))
        .map(FieldCondition::operator)
        .containsExactly(FieldCondition.Operator.values());
  }

  @Test
  void conditionsAreEqualOnlyInEveryPart() {
    assertThat(FieldCondition.of("a", EQUAL, false))
        .isEqualTo(FieldCondition.parse("a == false"))
        .hasSameHashCodeAs(FieldCondition.parse("a == false"))
        .doesNotHaveSameHashCodeAs(FieldCondition.parse("a == true"))
        .isNotIn(
            FieldCondition.parse("a == true"),
            FieldCondition.parse("b == false"),
            FieldCondition.parse("a != false"),
            "text");
  }

  @Test
  void fieldsAndValuesAreBounded() {
    Refusals.key(field -> FieldCondition.of(field, EQUAL, 1).field());
    Refusals.assertRefused(() -> FieldCondition.of("a ", EQUAL, 1), "a space at an end");
    Refusals.assertRefused(() -> FieldCondition.of("a<", EQUAL, 1), "one of = ! < >");
    Refusals.assertRefused(() -> FieldCondition.of("a", EQUAL, "v".repeat(1025)), "1025 bytes");
    assertThat(FieldCondition.parse("a == 1e999").value()).hasToString("1" + "0".repeat(999));
    assertThat(FieldCondition.parse("a == 1e-1000").value()).isEqualTo(new BigDecimal("1e-1000"));
    assertThat(FieldCondition.parse("a == \"").value()).isEqualTo("\"");
    assertThat(FieldCondition.parse("a == 1." + "0".repeat(1998))).hasToString("a == 1");
    for (String number :
        List.of("1e1000", "1e-1001", "1." + "1".repeat(1000), "1." + "0".repeat(1999))) {
      Refusals.assertRefused(() -> FieldCondition.parse("a == " + number), "1,000 digits");
    }
  }

  @Test
  void aValueIsANumberOrABooleanUnlessItIsQuoted() {
    assertThat(FieldCondition.parse("a.b>=4e3"))
        .isEqualTo(FieldCondition.of("a.b", GREATER_OR_EQUAL, 4000));
    assertThat(FieldCondition.parse("a == true").value()).isEqualTo(true);
    assertThat(FieldCondition.parse("a == \"42\"").value()).isEqualTo("42");
    assertThat(FieldCondition.parse("a == 007").value()).isEqualTo("007");
    assertThat(FieldCondition.parse(" a == two words ").value()).isEqualTo("two words");
  }

  @Test
  void numbersAreExactAndHaveOneForm() {
    assertThat(FieldCondition.of("a", EQUAL, 9007199254740993L))
        .hasToString("a == 9007199254740993");
    assertThat(FieldCondition.of("a", EQUAL, 0.1))
        .isEqualTo(FieldCondition.of("a", EQUAL, new BigDecimal("0.10")));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FieldCondition.of("a", EQUAL, Double.NaN));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " ", "\"", "\"quoted\"", "1", "true", "=x", "a\nb", "back\\slash"})
  void anyTextIsReadBackAsItWasWritten(String text) {
    FieldCondition condition = FieldCondition.of("a", EQUAL, text);
    assertThat(FieldCondition.parse(condition.toString())).isEqualTo(condition);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "a",
        "a = 1",
        "a === 1",
        "a <> 1",
        "== 1",
        "a ==",
        "a < 1e1001",
        "a < 1e9999999999"
      })
  void aMalformedConditionIsRefused(String condition) {
    assertThatIllegalArgumentException().isThrownBy(() -> FieldCondition.parse(condition));
  }
}
