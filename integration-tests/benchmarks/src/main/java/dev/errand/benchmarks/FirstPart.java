package dev.errand.benchmarks;

import java.util.List;
import java.util.Locale;

/** How many runs of a longer queue a worker handled before it had closed, and in what time. */
record FirstPart(long nanos, int runs) {
  /** Fills the queue of a side that is open, and drains about {@code timed} runs of it. */
  static FirstPart drain(Side side, int waiting, int timed) throws Exception {
    side.ask("submit", waiting);
    long[] reply = side.ask("drainFirst", timed);
    FirstPart part = new FirstPart(reply[0], (int) reply[1]);
    side.ask("verifyFirst", part.runs());
    return part;
  }

  static String name(int waiting) {
    return String.format(Locale.ROOT, "%,d waiting", waiting);
  }

  List<Figure> finish(Side side) throws Exception {
    side.ask("close");
    return List.of(Figure.rate("drain", runs, nanos));
  }
}
