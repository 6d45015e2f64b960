package dev.errand.testkit.contract;

import dev.errand.spi.Gate;

/** Makes each kind of gate from the numbers that it uses. */
final class Gates {
  private Gates() {}

  static Gate slots(String name, int count) {
    return new Gate(Gate.Kind.SLOTS, name, count, 0, 0);
  }

  static Gate rate(String name, int count, long period, long burst) {
    return new Gate(Gate.Kind.RATE, name, count, period, burst);
  }

  static Gate breaker(String name, int failures, long pause) {
    return new Gate(Gate.Kind.BREAKER, name, failures, pause, 0);
  }

  static Gate turn(String name, int count) {
    return new Gate(Gate.Kind.TURN, name, count, 0, 0);
  }

  static Gate shared(String name) {
    return new Gate(Gate.Kind.SHARED, name, 0, 0, 0);
  }

  static Gate exclusive(String name) {
    return new Gate(Gate.Kind.EXCLUSIVE, name, 0, 0, 0);
  }

  static Gate drop(String name, int count, long period, long burst) {
    return new Gate(Gate.Kind.DROP, name, count, period, burst);
  }

  static Gate debounce(String name, long quiet, long longest) {
    return new Gate(Gate.Kind.DEBOUNCE, name, 0, quiet, longest);
  }
}
