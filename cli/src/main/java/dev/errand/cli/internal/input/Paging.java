package dev.errand.cli.internal.input;

import dev.errand.admin.Page;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Checks;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Says how much of a long list to print, as a picocli mixin. */
public final class Paging {
  private static final int DEFAULT_TABLE_ROWS = 50;

  /** A page is read whole, and each of its runs can have a large payload. */
  private static final int PAGE_SIZE = 200;

  @Option(
      names = "--limit",
      paramLabel = "N",
      description = "Prints N at most. Default: " + DEFAULT_TABLE_ROWS + ", or all with --json.")
  private @Nullable Integer limit;

  @Option(names = "--all", description = "Prints all.")
  private boolean all;

  @Option(names = "--cursor", paramLabel = "TEXT", description = "Goes on from an earlier list.")
  private @Nullable String cursor;

  /** Reads a page of a size, from a cursor or from the start. */
  @FunctionalInterface
  public interface Source<T> {
    /** The page. */
    Page<T> read(int size, @Nullable String cursor);
  }

  /** Prints the pages as they come, and says how to go on if there are more. */
  public <T> void print(Output out, Listing<T> listing, Source<T> source) {
    long left = all || out.isJson() ? Long.MAX_VALUE : DEFAULT_TABLE_ROWS;
    if (limit != null) {
      left = Checks.atLeastOne("limit", limit);
    }
    String next = cursor;
    Listing<T>.Printer printer = listing.printer(out);
    do {
      Page<T> page = source.read((int) Math.min(PAGE_SIZE, left), next);
      printer.print(page.items());
      left -= page.items().size();
      next = page.next().orElse(null);
    } while (next != null && left > 0 && !out.isClosed());
    printer.finish();
    if (next != null && !out.isClosed()) {
      out.note("There may be more. Add --all, or --cursor " + next);
    }
  }
}
