package dev.errand.internal;

import java.util.List;
import java.util.Locale;

/** The fields of a cron expression, and how the text of each is read. */
enum CronUnit {
  SECOND("second", 0, 59, ""),
  MINUTE("minute", 0, 59, ""),
  HOUR("hour", 0, 23, ""),
  DAY("day of month", 1, 31, ""),
  MONTH("month", 1, 12, "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"),
  WEEKDAY("day of week", 0, 7, "SUN MON TUE WED THU FRI SAT");

  private final String label;
  private final int least;
  private final int most;
  private final String names;

  CronUnit(String label, int least, int most, String names) {
    this.label = label;
    this.least = least;
    this.most = most;
    this.names = names;
  }

  CronFields.Field read(String text) {
    String list = text.equals("?") && (this == DAY || this == WEEKDAY) ? "*" : text;
    long values = 0;
    for (String item : list.split(",", -1)) {
      if (this == DAY && item.equalsIgnoreCase("L")) {
        values |= 1L << CronFields.LAST_DAY;
      } else {
        values |= valuesOf(item);
      }
    }
    return new CronFields.Field(values, list.startsWith("*"));
  }

  private long valuesOf(String item) {
    int slash = item.indexOf('/');
    String range = slash < 0 ? item : item.substring(0, slash);
    int step = slash < 0 ? 1 : step(item.substring(slash + 1));
    int dash = range.indexOf('-', 1);
    int from = least;
    int to = most;
    if (dash > 0) {
      from = value(range.substring(0, dash));
      to = value(range.substring(dash + 1));
    } else if (!range.equals("*")) {
      from = value(range);
      to = slash < 0 ? from : most;
    }
    int cycle = cycle();
    long values = 0;
    for (int value = from; value <= (to < from ? to + cycle : to); value += step) {
      values |= 1L << (least + (value - least) % cycle);
    }
    return values;
  }

  /** How many values there are. Sunday has two numbers. */
  private int cycle() {
    return this == WEEKDAY ? 7 : most - least + 1;
  }

  private int step(String text) {
    int step = number(text);
    if (step < 1 || step > cycle()) {
      throw new IllegalArgumentException(
          "The %s field has the step %s. It must be 1 to %s."
              .formatted(label, Text.quote(text), cycle()));
    }
    return step;
  }

  private int value(String text) {
    List<String> known = names.isEmpty() ? List.of() : List.of(names.split(" ", -1));
    int named = known.indexOf(text.toUpperCase(Locale.ROOT));
    int value = named >= 0 ? least + named : number(text);
    if (value < least || value > most) {
      String others = this == DAY ? ", or L" : "";
      if (!known.isEmpty()) {
        others = ", or " + known.get(0) + " to " + known.get(known.size() - 1);
      }
      throw new IllegalArgumentException(
          "The %s field has %s. It must be %s to %s%s."
              .formatted(label, Text.quote(text), least, most, others));
    }
    return value;
  }

  /** Negative if the text is no number. */
  private static int number(String text) {
    return text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : -1;
  }
}
