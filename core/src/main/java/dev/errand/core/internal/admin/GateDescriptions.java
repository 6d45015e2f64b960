package dev.errand.core.internal.admin;

import dev.errand.internal.Durations;
import dev.errand.internal.Text;
import dev.errand.spi.Gate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Describes the limit behind a gate, by parsing the name that {@link LimitGates} gave the gate. A
 * long name is stored as a hash, and then only the gate's numbers are known.
 */
final class GateDescriptions {
  private static final Pattern NAME =
      Pattern.compile(
          "(?:turn:)?(?:slots:|rate:|breaker:)?(scope|queue|all|\\d+)(:.*)", Pattern.DOTALL);
  private static final Pattern LENGTH = Pattern.compile(":(\\d+):");

  private GateDescriptions() {}

  /** Such as: 2 at once in the scope "disk" for "acme". */
  static String describe(Gate gate) {
    String period = Durations.show(Duration.ofMillis(gate.period()));
    String numbers =
        switch (gate.kind()) {
          case SLOTS -> gate.count() + " at once";
          case TURN -> gate.count() + " at once, in order,";
          case RATE, DROP -> gate.count() + " in " + period;
          case BREAKER -> gate.count() + (gate.count() == 1 ? " failure" : " failures in a row");
          case SHARED -> "no run beside an exclusive one";
          case EXCLUSIVE -> "one exclusive run alone";
          case DEBOUNCE -> "a quiet " + period;
        };
    Matcher name = NAME.matcher(gate.name());
    return name.matches()
        ? numbers + describeScope(name.group(1), name.group(2))
        : numbers.replaceFirst(",$", "");
  }

  private static String describeScope(String sharing, String rest) {
    List<String> parts = parts(rest);
    String where =
        switch (sharing) {
          case "all" -> " in the namespace";
          case "scope" -> " in the scope " + parts.remove(0);
          case "queue" -> " in the queue " + parts.remove(0);
          default -> " on the task " + parts.remove(0);
        };
    return where + (parts.isEmpty() ? "" : " for " + String.join(", ", parts));
  }

  /** Parses the length-prefixed parts of a name, such as {@code :4:disk}, and quotes each. */
  private static List<String> parts(String text) {
    List<String> parts = new ArrayList<>();
    Matcher length = LENGTH.matcher(text);
    for (int at = 0; length.find(at); ) {
      at = length.end() + Integer.parseInt(length.group(1));
      parts.add(Text.quote(text.substring(length.end(), at)));
    }
    return parts;
  }
}
