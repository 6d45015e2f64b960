package dev.errand.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** The ways to read a cron expression, and the fields that each asks for. */
enum CronDialect {
  ERRAND("Errand", "", CronUnit.WEEKDAY),
  QUARTZ("Quartz", "quartz:", CronUnit.QUARTZ_WEEKDAY),
  SPRING("Spring", "spring:", CronUnit.SPRING_WEEKDAY);

  static final List<CronDialect> PREFIXED = List.of(QUARTZ, SPRING);

  private static final Map<String, String> SHORTHANDS =
      Map.of(
          "@hourly", "0 0 * * * *",
          "@daily", "0 0 0 * * *",
          "@midnight", "0 0 0 * * *",
          "@weekly", "0 0 0 * * SUN",
          "@monthly", "0 0 0 1 * *",
          "@yearly", "0 0 0 1 1 *",
          "@annually", "0 0 0 1 1 *");

  final String title;
  final String prefix;
  final CronUnit weekday;

  CronDialect(String title, String prefix, CronUnit weekday) {
    this.title = title;
    this.prefix = prefix;
    this.weekday = weekday;
  }

  /** The dialect that an expression's prefix names. */
  static CronDialect of(String text) {
    return PREFIXED.stream()
        .filter(dialect -> text.regionMatches(true, 0, dialect.prefix, 0, dialect.prefix.length()))
        .findFirst()
        .orElse(ERRAND);
  }

  /** The seven fields of an expression, from the second to the year, with defaults filled in. */
  List<String> split(String text) {
    String body = text.substring(prefix.length()).strip();
    if (body.contains(":")) {
      throw new IllegalArgumentException("It may have one prefix: quartz: or spring:.");
    }
    String full = body.startsWith("@") && this != QUARTZ ? expand(body) : body;
    List<String> fields = new ArrayList<>(List.of(full.split(" ", -1)));
    if (this == ERRAND && fields.size() == 5) {
      fields.add(0, "0");
    }
    if (fields.size() == 6) {
      fields.add("*");
    } else if (this != QUARTZ || fields.size() != 7) {
      throw new IllegalArgumentException(
          "It needs " + fieldsNeeded() + ", and has " + (full.isEmpty() ? 0 : fields.size()) + ".");
    }
    return fields;
  }

  private String fieldsNeeded() {
    String five = "minute, hour, day of month, month, day of week";
    return switch (this) {
      case ERRAND -> "5 fields (" + five + "), or 6 with the second first";
      case QUARTZ -> "6 fields (second, " + five + "), or 7 with the year last";
      case SPRING -> "6 fields (second, " + five + ")";
    };
  }

  private static String expand(String shorthand) {
    String full = SHORTHANDS.get(shorthand.toLowerCase(Locale.ROOT));
    if (full == null) {
      throw new IllegalArgumentException(
          "The shorthands are " + String.join(", ", new TreeSet<>(SHORTHANDS.keySet())) + ".");
    }
    return full;
  }
}
