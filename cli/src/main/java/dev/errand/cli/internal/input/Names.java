package dev.errand.cli.internal.input;

import dev.errand.Priority;
import dev.errand.internal.Text;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads names, and finds the one that a mistyped one may have meant. */
public final class Names {
  private static final Map<String, Priority> PRIORITIES =
      Map.of(
          "low", Priority.LOW,
          "normal", Priority.NORMAL,
          "high", Priority.HIGH,
          "critical", Priority.CRITICAL);

  private Names() {}

  /** A space and a sentence that gives the nearest known name, or nothing if none is known. */
  public static String suggestion(String name, Collection<String> known) {
    String typed = name.toLowerCase(Locale.ROOT);
    return known.stream()
        .sorted()
        .min(Comparator.comparingInt(other -> distance(typed, other.toLowerCase(Locale.ROOT))))
        .map(nearest -> " The nearest is " + Text.quote(nearest) + ".")
        .orElse("");
  }

  /** The id of a run as it is stored, from one in any case. */
  public static String runId(String text) {
    return text.strip().toUpperCase(Locale.ROOT);
  }

  /** Reads a priority's name or level. */
  public static Priority priority(String text) {
    Priority named = PRIORITIES.get(text.toLowerCase(Locale.ROOT));
    if (named == null && !text.matches("[0-9]")) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a priority. Give low, normal, high, critical, or 0 to 9.");
    }
    return named != null ? named : Priority.of(Integer.parseInt(text));
  }

  /** The Levenshtein distance. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 0; i < from.length(); i++) {
      int diagonal = row[0];
      row[0] = i + 1;
      for (int j = 0; j < to.length(); j++) {
        int changed = diagonal + (from.charAt(i) == to.charAt(j) ? 0 : 1);
        diagonal = row[j + 1];
        row[j + 1] = Math.min(changed, Math.min(row[j], row[j + 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
