package dev.errand.cli.internal.demo;

import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Terminal;
import dev.errand.internal.Text;
import java.io.PrintWriter;
import java.util.Map;

/** Prints the summary at the end of the demo. */
final class Summary {
  private Summary() {}

  static void print(PrintWriter out, Tree tree, Results results) {
    long bytes = results.digests().values().stream().mapToLong(HashFile.Digest::bytes).sum();
    out.printf(
        "Hashed %s (%s) in %s.%n",
        Formats.count(results.digests().size(), "file", "files"),
        Formats.bytes(bytes),
        Formats.seconds(results.elapsed()));
    if (tree.skipped() > 0) {
      out.printf(
          "Skipped %s.%n",
          Formats.count(tree.skipped(), "link or special file", "links or special files"));
    }
    list(out, results.deadLetters(), "dead letter", "dead letters");
    list(out, results.cancelled(), "cancelled run", "cancelled runs");
  }

  private static void list(PrintWriter out, Map<Entry, String> reasons, String one, String many) {
    if (!reasons.isEmpty()) {
      out.println(Formats.count(reasons.size(), one, many) + ":");
      reasons.forEach(
          (entry, reason) ->
              out.println("  " + Terminal.show(entry.name()) + ": " + Text.escape(reason)));
    }
  }
}
