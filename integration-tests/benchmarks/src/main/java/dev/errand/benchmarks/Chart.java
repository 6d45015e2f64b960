package dev.errand.benchmarks;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Draws Errand's rates beside those of its peers, as pairs of bars on one scale. */
final class Chart {
  private static final Set<String> BESIDE_A_PEER =
      Set.of("standard", "single", "postgres", "rabbitmq");
  private static final int LEFT = 270;
  private static final int MAX_BAR_WIDTH = 400;
  private static final int TOP = 44;
  private static final int ROW = 44;
  private static final int BAR = 16;

  private Chart() {}

  static String svg(List<Target.Result> results) {
    List<Target.Result> rates =
        results.stream()
            .filter(each -> BESIDE_A_PEER.contains(each.target().scenario()))
            .filter(each -> each.figure().name().endsWith("runs/s"))
            .toList();
    double maxRate =
        rates.stream()
            .mapToDouble(each -> Math.max(each.figure().subject(), each.figure().baseline()))
            .max()
            .orElse(1);
    StringBuilder body = new StringBuilder();
    int y = TOP;
    for (Target.Result each : rates) {
      String[] words = each.target().measure().split(", to ", 2);
      body.append(text(16, y + BAR + 4, words[0]))
          .append(bar(y, "#2563eb", "Errand", each.figure().subject(), maxRate))
          .append(bar(y + BAR + 1, "#9ca3af", words[1], each.figure().baseline(), maxRate));
      y += ROW;
    }
    return String.format(
        Locale.ROOT,
        """
        <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 840 %d" font-family="sans-serif" font-size="13">
        <rect width="100%%" height="100%%" fill="#fff"/>
        <text x="16" y="26" font-size="15" font-weight="bold">Runs a second, median. Longer is faster.</text>
        %s</svg>
        """,
        y,
        body);
  }

  private static String bar(int y, String colour, String name, double rate, double maxRate) {
    int width = (int) Math.round(MAX_BAR_WIDTH * rate / maxRate);
    return String.format(
            Locale.ROOT,
            "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
            LEFT,
            y,
            width,
            BAR,
            colour)
        + text(LEFT + width + 6, y + BAR - 3, name + " " + Measurement.format(rate));
  }

  private static String text(int x, int y, String words) {
    return "<text x=\"" + x + "\" y=\"" + y + "\">" + words + "</text>\n";
  }
}
