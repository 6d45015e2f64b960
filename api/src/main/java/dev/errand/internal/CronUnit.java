package dev.errand.internal;

import static dev.errand.internal.CronDialect.QUARTZ;
import static dev.errand.internal.CronDialect.SPRING;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The fields of a cron expression, and how their values, ranges and steps are read. */
enum CronUnit {
  SECOND("second", 0, 59, ""),
  MINUTE("minute", 0, 59, ""),
  HOUR("hour", 0, 23, ""),
  DAY("day of month", 1, 31, ""),
  MONTH("month", 1, 12, "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"),
  WEEKDAY("day of week", 0, 7, "SUN MON TUE WED THU FRI SAT"),
  QUARTZ_WEEKDAY("day of week", 1, 7, "SUN MON TUE WED THU FRI SAT"),
  SPRING_WEEKDAY("day of week", 0, 7, "MON TUE WED THU FRI SAT SUN"),
  YEAR("year", 1970, 2999, "");

  private static final Pattern NUMBER = Pattern.compile("[0-9]{1,9}");

  final int min;
  private final int max;
  private final String label;
  private final String names;

  CronUnit(String label, int min, int max, String names) {
    this.label = label;
    this.min = min;
    this.max = max;
    this.names = names;
  }

  /**
   * Parses a comma-separated list into its values. Sunday is stored as the field's lowest number.
   */
  BitSet read(String list, CronDialect dialect) {
    BitSet values = new BitSet();
    for (String item : list.split(",", -1)) {
      add(item, dialect, values);
    }
    return values;
  }

  /** Parses a number, or a name such as JAN or MON. */
  int value(String text) {
    List<String> known = names.isEmpty() ? List.of() : List.of(names.split(" ", -1));
    int named = known.indexOf(text.toUpperCase(Locale.ROOT));
    int value = named >= 0 ? first() + named : number(text);
    if (value < min || value > max) {
      String others = this == DAY ? ", or L, L-3 or LW" : "";
      if (!known.isEmpty()) {
        others = ", or " + known.get(0) + " to " + known.get(known.size() - 1);
      }
      throw invalid(text, "It must be " + min + " to " + max + others + ".");
    }
    return value;
  }

  IllegalArgumentException invalid(String text, String advice) {
    return new IllegalArgumentException(
        "The " + label + " field has " + Text.quote(text) + ". " + advice);
  }

  /** Parses a number, or returns -1 if the text is not one. */
  static int number(String text) {
    return NUMBER.matcher(text).matches() ? Integer.parseInt(text) : -1;
  }

  private void add(String item, CronDialect dialect, BitSet values) {
    int slash = item.indexOf('/');
    String range = slash < 0 ? item : item.substring(0, slash);
    int dash = range.indexOf('-', 1);
    // Quartz ignores a step that follows a name.
    boolean stepped = slash >= 0 && !(dialect == QUARTZ && Character.isLetter(item.charAt(0)));
    int step = stepped ? step(item.substring(slash + 1), dialect, dash > 0) : 1;
    if (range.equals("*") || (dialect == QUARTZ && slash == 0)) {
      addRange(first(), max, Math.max(step, 1), values);
      return;
    }
    int from = value(dash > 0 ? range.substring(0, dash) : range);
    int to = dash > 0 ? end(range.substring(dash + 1), dialect) : from;
    if (this == SPRING_WEEKDAY && from == 7 && to != 7) {
      from = 0;
    }
    if (step > 0 && to < from && (dialect == SPRING || this == YEAR)) {
      throw invalid(item, "A range must go upwards in " + dialect.title + ".");
    }
    if (step == 0) {
      values.set(from);
    } else {
      addRange(from, stepped && dash < 0 ? max : to, step, values);
    }
  }

  private void addRange(int from, int to, int step, BitSet values) {
    for (int value = from; value <= (to < from ? to + cycle() : to); value += step) {
      values.set(min + (value - min) % cycle());
    }
  }

  /** Where values begin at 1, Quartz takes a range that ends at 0 to go round to the highest. */
  private int end(String text, CronDialect dialect) {
    return dialect == QUARTZ && min == 1 && number(text) == 0 ? max : value(text);
  }

  /**
   * The first value of a wildcard and of the names. Spring's week begins on Monday, though Sunday
   * may be 0.
   */
  private int first() {
    return this == SPRING_WEEKDAY ? 1 : min;
  }

  /** How many values there are. Sunday may have two numbers. */
  private int cycle() {
    return this == WEEKDAY || this == SPRING_WEEKDAY ? 7 : max - min + 1;
  }

  private int step(String text, CronDialect dialect, boolean ofRange) {
    int step = number(text);
    int minStep = dialect == QUARTZ ? 0 : 1;
    int maxStep =
        switch (dialect) {
          case ERRAND -> cycle();
          case QUARTZ -> ofRange ? Integer.MAX_VALUE : max;
          case SPRING -> Integer.MAX_VALUE;
        };
    if (step < minStep || step > maxStep) {
      String bounds = maxStep == Integer.MAX_VALUE ? "at least 1" : "1 to " + maxStep;
      throw new IllegalArgumentException(
          "The "
              + label
              + " field has the step "
              + Text.quote(text)
              + ". It must be "
              + bounds
              + ".");
    }
    return step;
  }
}
