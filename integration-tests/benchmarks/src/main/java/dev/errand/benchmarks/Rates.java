package dev.errand.benchmarks;

import java.io.IOException;
import java.util.List;

/** The round that any side can do: submit, drain and verify. */
final class Rates {
  private Rates() {}

  static List<Figure> round(Side side, int runs) throws IOException, InterruptedException {
    side.ask("open");
    long submit = side.ask("submit", runs)[0];
    long drain = side.ask("drain", runs)[0];
    side.ask("verify", runs);
    side.ask("close");
    return List.of(Figure.rate("submit", runs, submit), Figure.rate("drain", runs, drain));
  }
}
