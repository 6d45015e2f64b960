package dev.errand.admin;

import dev.errand.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The phrases of an {@link Obstacle}. */
final class Wording {
  private static final int MAX_NAMED = 5;

  private Wording() {}

  static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  /** Such as "runs A, B and 3 more", where there are at least {@code total}. */
  static String runs(List<String> ids, int total) {
    return ids.isEmpty() ? count(total, "run") : series("run", ids, Math.max(total, ids.size()));
  }

  /** Such as: steps "a" and "b". */
  static String names(String noun, List<String> names) {
    return names.isEmpty()
        ? noun + "s"
        : series(noun, names.stream().map(Text::quote).toList(), names.size());
  }

  private static String series(String noun, List<String> items, int total) {
    List<String> parts = new ArrayList<>(items.subList(0, Math.min(MAX_NAMED, items.size())));
    if (total > parts.size()) {
      parts.add(total - parts.size() + " more");
    }
    String last = parts.remove(parts.size() - 1);
    return parts.isEmpty()
        ? noun + " " + last
        : noun + "s " + String.join(", ", parts) + " and " + last;
  }
}
