package dev.errand.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A scenario's result: rows of text, of which the first is the heading, and their numbers. */
record Table(List<List<String>> rows, List<Comparison> comparisons) {
  static Table of(String contender, List<Measurement> figures) {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("", contender)));
    figures.forEach(figure -> rows.add(List.of(figure.name(), Measurement.format(figure.value()))));
    return new Table(rows, List.of());
  }

  /** The medians, their ratio, and the least and greatest ratio within a round. */
  static Table comparing(Series subject, Series baseline) {
    List<Comparison> comparisons =
        IntStream.range(0, subject.rounds().get(0).size())
            .mapToObj(figure -> Comparison.of(subject, baseline, figure))
            .toList();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("median", subject.contender(), baseline.contender(), "ratio", "by round"));
    for (Comparison each : comparisons) {
      rows.add(
          List.of(
              each.name(),
              Measurement.format(each.subject()),
              Measurement.format(each.baseline()),
              Comparison.format(each.ratio()),
              each.ratioRange()));
    }
    return new Table(rows, comparisons);
  }

  /** Adds a figure that only the first contender has. */
  Table with(Measurement figure) {
    List<List<String>> longer = new ArrayList<>(rows);
    longer.add(List.of(figure.name(), Measurement.format(figure.value())));
    return new Table(longer, comparisons);
  }

  Comparison comparison(String name) {
    return comparisons.stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No figure \"" + name + "\" in " + rows));
  }

  List<String> lines() {
    return rows.stream().map(this::line).toList();
  }

  private String line(List<String> row) {
    StringBuilder line = new StringBuilder();
    for (int column = 0; column < row.size(); column++) {
      String cell = row.get(column);
      String padding = " ".repeat(width(column) - cell.length());
      line.append("  ").append(column == 0 ? cell + padding : padding + cell);
    }
    return line.toString().stripTrailing();
  }

  private int width(int column) {
    return rows.stream()
        .filter(row -> column < row.size())
        .mapToInt(row -> row.get(column).length())
        .max()
        .orElseThrow();
  }
}
