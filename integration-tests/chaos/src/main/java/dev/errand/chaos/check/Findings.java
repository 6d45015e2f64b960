package dev.errand.chaos.check;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Collects violations. */
final class Findings {
  private final List<Violation> violations = new ArrayList<>();

  /** Adds one, whose detail is these words with spaces between them. */
  void add(Violation.Type type, Object... words) {
    violations.add(
        new Violation(
            type, Stream.of(words).map(String::valueOf).collect(Collectors.joining(" "))));
  }

  List<Violation> list() {
    return List.copyOf(violations);
  }
}
