package dev.errand.internal;

import static dev.errand.internal.CronDialect.ERRAND;
import static dev.errand.internal.CronDialect.QUARTZ;
import static dev.errand.internal.CronDialect.SPRING;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The days that the two day fields of a cron expression allow, with L, W and #. */
final class CronDays {
  private static final String LAST_DAY = "the last day";
  private static final Pattern FROM_END = Pattern.compile("L(?:-([0-9]+))?(W?)");
  private static final List<String> ORDINALS =
      List.of("first", "second", "third", "fourth", "fifth");

  private final CronDialect dialect;
  private final BitSet days = new BitSet();

  /** 0 for Sunday to 6 for Saturday. */
  private final BitSet weekdays = new BitSet();

  // What L, W and # add to each field, by its description.
  private final Map<String, Predicate<LocalDate>> dayRules = new LinkedHashMap<>();
  private final Map<String, Predicate<LocalDate>> weekdayRules = new LinkedHashMap<>();

  /** Unix cron needs only one of the two fields to match, unless either starts with a star. */
  private final boolean matchesEitherField;

  CronDays(String dayField, String weekdayField, CronDialect dialect) {
    this.dialect = dialect;
    if (dialect == QUARTZ && dayField.equals("?") == weekdayField.equals("?")) {
      throw new IllegalArgumentException(
          "Quartz needs ? in one of the day of month and day of week fields, and not in both.");
    }
    String dayList = dayField.equals("?") ? "*" : dayField;
    String weekdayList = weekdayField.equals("?") ? "*" : weekdayField;
    this.matchesEitherField =
        dialect == ERRAND && !dayList.startsWith("*") && !weekdayList.startsWith("*");
    for (String item : dayList.split(",", -1)) {
      addDay(item);
    }
    for (String item : weekdayList.split(",", -1)) {
      addWeekday(item);
    }
    if (dialect == QUARTZ && !weekdayRules.isEmpty() && weekdayList.contains(",")) {
      throw dialect.weekday.invalid(weekdayList, "Quartz has no lists with L or #.");
    }
  }

  boolean matches(LocalDate date) {
    boolean day = days.get(date.getDayOfMonth()) || anyHolds(dayRules, date);
    boolean weekday = weekdays.get(weekdayOf(date)) || anyHolds(weekdayRules, date);
    return matchesEitherField ? day || weekday : day && weekday;
  }

  /** Whether the fields use only values, ranges, steps and a bare L. */
  boolean isBasic() {
    return weekdayRules.isEmpty() && dayRules.keySet().stream().allMatch(LAST_DAY::equals);
  }

  /** Describes the days in English, such as "every Monday to Friday". */
  String describe() {
    List<String> dayWords = new ArrayList<>(dayRules.keySet());
    if (!days.isEmpty()) {
      dayWords.add(0, (days.cardinality() == 1 ? "day " : "days ") + ranges(days, String::valueOf));
    }
    List<String> weekdayWords = new ArrayList<>(weekdayRules.keySet());
    if (!weekdays.isEmpty()) {
      weekdayWords.add(0, "every " + ranges(weekdays, CronDays::nameOf));
    }
    String ofMonth = String.join(", ", dayWords) + " of the month";
    String ofWeek = String.join(", ", weekdayWords);
    boolean anyDay = days.cardinality() == 31;
    boolean anyWeekday = weekdays.cardinality() == 7;
    if (matchesEitherField ? anyDay || anyWeekday : anyDay && anyWeekday) {
      return "every day";
    }
    if (anyDay || anyWeekday) {
      return anyDay ? ofWeek : ofMonth;
    }
    return matchesEitherField
        ? ofMonth + ", and also " + ofWeek
        : ofWeek + " that falls on " + ofMonth;
  }

  /** Formats the values as ranges, such as "1 to 7, 15". */
  static String ranges(BitSet values, IntFunction<String> name) {
    List<String> parts = new ArrayList<>();
    for (int from = values.nextSetBit(0); from >= 0; ) {
      int to = values.nextClearBit(from) - 1;
      parts.add(from == to ? name.apply(from) : name.apply(from) + " to " + name.apply(to));
      from = values.nextSetBit(to + 1);
    }
    return String.join(", ", parts);
  }

  private void addDay(String item) {
    String upper = item.toUpperCase(Locale.ROOT);
    Matcher fromEnd = FROM_END.matcher(upper);
    if (fromEnd.matches()) {
      addFromEnd(item, fromEnd);
    } else if (dialect != ERRAND && upper.endsWith("W")) {
      int day = CronUnit.DAY.value(item.substring(0, item.length() - 1));
      dayRules.put(
          "the weekday nearest to day " + day,
          // Spring moves a Sunday forwards only, so it finds no day for one that ends a month.
          date ->
              date.getDayOfMonth() == nearestWeekday(date, day)
                  && !(dialect == SPRING && date.getDayOfMonth() == day - 2));
    } else {
      days.or(CronUnit.DAY.read(item, dialect));
    }
  }

  private void addFromEnd(String item, Matcher parts) {
    boolean counted = parts.group(1) != null;
    boolean weekday = !parts.group(2).isEmpty();
    int back = counted ? CronUnit.number(parts.group(1)) : 0;
    if (back > 30 || back < (counted && dialect != QUARTZ ? 1 : 0)) {
      throw CronUnit.DAY.invalid(item, "The number after L- must be 1 to 30.");
    }
    if (counted && weekday && dialect != QUARTZ) {
      throw CronUnit.DAY.invalid(item, "Only Quartz has W after L and a number.");
    }
    String words = back == 0 ? LAST_DAY : "the day " + back + " before the last";
    ToIntFunction<LocalDate> day = date -> date.lengthOfMonth() - back;
    if (weekday) {
      dayRules.put(
          "the weekday nearest to " + words,
          date -> date.getDayOfMonth() == nearestWeekday(date, day.applyAsInt(date)));
    } else {
      dayRules.put(words, date -> date.getDayOfMonth() == day.applyAsInt(date));
    }
  }

  private void addWeekday(String item) {
    CronUnit unit = dialect.weekday;
    int hash = item.indexOf('#');
    if (hash >= 0) {
      int weekday = weekdayNamed(item.substring(0, hash));
      int nth = CronUnit.number(item.substring(hash + 1));
      if (nth < 1 || nth > ORDINALS.size()) {
        throw unit.invalid(item, "The number after # must be 1 to 5.");
      }
      weekdayRules.put(
          "the " + ORDINALS.get(nth - 1) + " " + nameOf(weekday),
          date -> weekdayOf(date) == weekday && (date.getDayOfMonth() + 6) / 7 == nth);
    } else if (item.length() > 1 && (item.endsWith("L") || item.endsWith("l"))) {
      int weekday = weekdayNamed(item.substring(0, item.length() - 1));
      weekdayRules.put(
          "the last " + nameOf(weekday),
          date -> weekdayOf(date) == weekday && date.getDayOfMonth() + 7 > date.lengthOfMonth());
    } else {
      // To Quartz, a bare L is the last day of the week.
      String list = dialect == QUARTZ && item.equalsIgnoreCase("L") ? "SAT" : item;
      unit.read(list, dialect).stream().forEach(value -> weekdays.set(value - unit.min));
    }
  }

  private int weekdayNamed(String text) {
    return (dialect.weekday.value(text) - dialect.weekday.min) % 7;
  }

  /** The Monday to Friday of a month that is nearest to its day, or 0 if it has no such day. */
  private static int nearestWeekday(LocalDate inMonth, int day) {
    if (day < 1 || day > inMonth.lengthOfMonth()) {
      return 0;
    }
    return switch (inMonth.withDayOfMonth(day).getDayOfWeek()) {
      case SATURDAY -> day == 1 ? 3 : day - 1;
      case SUNDAY -> day == inMonth.lengthOfMonth() ? day - 2 : day + 1;
      default -> day;
    };
  }

  private static boolean anyHolds(Map<String, Predicate<LocalDate>> rules, LocalDate date) {
    return !rules.isEmpty() && rules.values().stream().anyMatch(rule -> rule.test(date));
  }

  private static int weekdayOf(LocalDate date) {
    return date.getDayOfWeek().getValue() % 7;
  }

  private static String nameOf(int weekday) {
    return DayOfWeek.SUNDAY.plus(weekday).getDisplayName(TextStyle.FULL, Locale.US);
  }
}
