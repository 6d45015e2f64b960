package dev.errand.admin;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A condition on one field of a JSON payload, such as {@code width >= 4000}, for a {@link Strike}.
 * Immutable.
 *
 * <p>A field is a path with dots, such as {@code customer.id} or {@code items.0.price}, and {@code
 * .} is the payload itself. Numbers are compared exactly, and text by code point. A field that is
 * absent, null or of another kind than the value meets no condition, not even one with {@code !=}.
 */
public final class FieldCondition {
  private static final int MAX_DIGITS = 1000;
  private static final Pattern FIELD = Pattern.compile("[^=!<>]+");
  private static final Pattern WHOLE = Pattern.compile("(?s)([^=!<>]*+)([=!<>]++)(.*)");
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

  private final String field;
  private final Operator operator;
  private final Object value;

  private FieldCondition(String field, Operator operator, Object value) {
    if (!FIELD.matcher(Checks.key("field", field)).matches() || !field.equals(field.strip())) {
      throw new IllegalArgumentException(
          "The field " + Text.quote(field) + " has a space at an end, or one of = ! < >.");
    }
    this.field = field;
    this.operator = requireNonNull(operator, "operator");
    this.value = value;
  }

  /**
   * Creates a condition that compares the field with text.
   *
   * @throws IllegalArgumentException if the field is not a valid path, or the text has more than
   *     1,024 bytes
   */
  public static FieldCondition of(String field, Operator operator, String value) {
    return new FieldCondition(field, operator, value.isEmpty() ? "" : Checks.key("value", value));
  }

  /**
   * Creates a condition that compares the field with a number. The number is taken as it prints, so
   * the double {@code 0.1} is exactly one tenth.
   *
   * @throws IllegalArgumentException if it is not finite, or has more than 1,000 digits
   */
  public static FieldCondition of(String field, Operator operator, Number value) {
    return new FieldCondition(field, operator, number(value.toString()));
  }

  /** Creates a condition that compares the field with a boolean. False is less than true. */
  public static FieldCondition of(String field, Operator operator, boolean value) {
    return new FieldCondition(field, operator, value);
  }

  /**
   * Parses a condition such as {@code width >= 4000} or {@code tenant == acme}. A JSON number,
   * {@code true} and {@code false} keep their JSON meaning, and any other value is text. A value in
   * double quotes is always text, and has no escape sequences.
   *
   * @throws IllegalArgumentException if it is not a field, an operator and a value
   */
  public static FieldCondition parse(String condition) {
    Matcher parts = WHOLE.matcher(condition);
    if (parts.matches() && !parts.group(3).isBlank()) {
      for (Operator operator : Operator.values()) {
        if (operator.symbol().equals(parts.group(2))) {
          return parse(parts.group(1).strip(), operator, parts.group(3).strip());
        }
      }
    }
    throw new IllegalArgumentException(
        "The condition %s is not a field, one of == != < <= > >=, and a value."
            .formatted(Text.quote(condition)));
  }

  /** Returns the path of the field. */
  public String field() {
    return field;
  }

  /** Returns the operator, which has the field on its left and the value on its right. */
  public Operator operator() {
    return operator;
  }

  /** Returns the value: a {@link String}, a {@link BigDecimal} or a {@link Boolean}. */
  public Object value() {
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FieldCondition that
        && field.equals(that.field)
        && operator == that.operator
        && value.equals(that.value);
  }

  @Override
  public int hashCode() {
    return Objects.hash(field, operator, value);
  }

  /** Returns the condition in the form that {@link #parse} reads. */
  @Override
  public String toString() {
    Object shown = value instanceof BigDecimal number ? number.toPlainString() : value;
    return field
        + " "
        + operator.symbol()
        + " "
        + (value instanceof String ? "\"" + shown + "\"" : shown);
  }

  private static FieldCondition parse(String field, Operator operator, String value) {
    if (value.length() > 1 && value.startsWith("\"") && value.endsWith("\"")) {
      return of(field, operator, value.substring(1, value.length() - 1));
    }
    if (value.equals("true") || value.equals("false")) {
      return of(field, operator, value.equals("true"));
    }
    return NUMBER.matcher(value).matches()
        ? new FieldCondition(field, operator, number(value))
        : of(field, operator, value);
  }

  /** In one form for each value, so that {@code 1.0} and {@code 1} make equal conditions. */
  private static BigDecimal number(String text) {
    String refusal = "The value " + Text.quote(text) + " is not a number of up to 1,000 digits.";
    if (text.length() > 2 * MAX_DIGITS) {
      throw new IllegalArgumentException(refusal);
    }
    BigDecimal number;
    try {
      number = new BigDecimal(text).stripTrailingZeros();
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(refusal, e);
    }
    long whole = (long) number.precision() - number.scale();
    if (Math.max(whole, 0) + Math.max(number.scale(), 0) > MAX_DIGITS) {
      throw new IllegalArgumentException(refusal);
    }
    return number.scale() < 0 ? number.setScale(0) : number;
  }

  /** A comparison. */
  public enum Operator {
    /** {@code ==} */
    EQUAL("=="),
    /** {@code !=} */
    NOT_EQUAL("!="),
    /** {@code <} */
    LESS("<"),
    /** {@code <=} */
    LESS_OR_EQUAL("<="),
    /** {@code >} */
    GREATER(">"),
    /** {@code >=} */
    GREATER_OR_EQUAL(">=");

    private final String symbol;

    Operator(String symbol) {
      this.symbol = symbol;
    }

    /** Returns the operator as it is written in a condition. */
    public String symbol() {
      return symbol;
    }
  }
}
