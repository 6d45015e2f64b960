package dev.errand.cli.internal.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** How one kind of item is listed: as a table for a person, or as JSON Lines. */
public final class Listing<T> {
  private static final int DEFAULT_MAX_WIDTH = 100;
  private static final String GAP = "  ";

  private final String whenEmpty;
  private final Function<T, ? extends JsonNode> view;
  private final List<Column<T>> columns = new ArrayList<>();

  /** Takes what to say of an empty list, and the JSON of an item. */
  public Listing(String whenEmpty, Function<T, ? extends JsonNode> view) {
    this.whenEmpty = whenEmpty;
    this.view = view;
  }

  /** Adds a column that is wide enough for any name. */
  public Listing<T> text(String heading, Function<T, String> cell) {
    return text(heading, DEFAULT_MAX_WIDTH, cell);
  }

  /** Adds a column whose cells are cut at a width. */
  public Listing<T> text(String heading, int maxWidth, Function<T, String> cell) {
    columns.add(new Column<>(heading, false, item -> cut(cell.apply(item), maxWidth)));
    return this;
  }

  /** Adds a column of numbers. */
  public Listing<T> number(String heading, Function<T, Number> cell) {
    columns.add(new Column<>(heading, true, item -> Formats.number(cell.apply(item).longValue())));
    return this;
  }

  /** Prints a whole list. */
  public void print(Output out, List<T> items) {
    Printer printer = printer(out);
    printer.print(items);
    printer.finish();
  }

  /** Begins a list that comes in parts. */
  public Printer printer(Output out) {
    return new Printer(out);
  }

  /** The text, escaped, in at most this many characters. */
  public static String cut(String text, int maxWidth) {
    String shown =
        Text.escape(text.length() > 4 * maxWidth ? text.substring(0, 4 * maxWidth) : text);
    return shown.codePointCount(0, shown.length()) <= maxWidth
        ? shown
        : shown.substring(0, shown.offsetByCodePoints(0, maxWidth - 3)) + "...";
  }

  private record Column<T>(String heading, boolean numeric, Function<T, String> cell) {}

  /** One list. A column widens when a later part needs that. */
  public final class Printer {
    private final Output out;
    private final int[] widths = new int[columns.size()];
    private boolean begun;

    private Printer(Output out) {
      this.out = out;
    }

    /** Prints the next part. */
    public void print(List<T> items) {
      if (out.isJson()) {
        items.forEach(item -> out.json(view.apply(item)));
      } else if (!items.isEmpty()) {
        List<List<String>> rows = new ArrayList<>();
        if (!begun) {
          rows.add(columns.stream().map(Column::heading).toList());
        }
        begun = true;
        items.forEach(item -> rows.add(columns.stream().map(it -> it.cell.apply(item)).toList()));
        rows.forEach(row -> Arrays.setAll(widths, i -> Math.max(widths[i], width(row.get(i)))));
        rows.forEach(this::printRow);
      }
    }

    /** Says so if the list was empty. */
    public void finish() {
      if (!begun && !out.isJson()) {
        out.line(whenEmpty);
      }
    }

    private void printRow(List<String> row) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - width(row.get(i)));
        line.append(columns.get(i).numeric ? padding + row.get(i) : row.get(i) + padding);
        line.append(GAP);
      }
      out.line(line.toString().stripTrailing());
    }

    private int width(String cell) {
      return cell.codePointCount(0, cell.length());
    }
  }
}
