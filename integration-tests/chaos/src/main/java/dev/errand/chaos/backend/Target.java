package dev.errand.chaos.backend;

import dev.errand.chaos.history.Gauge;
import java.util.List;
import java.util.Map;

/** A backend's private servers. */
public interface Target extends AutoCloseable {
  /** What clients connect to. */
  String url();

  /** The store behind that, or empty. */
  default String store() {
    return "";
  }

  /** The faults of its servers and their connections. They come one at a time. */
  Map<Fault, Injector> faults();

  /** What the servers still hold of runs, keys, limits and workers. */
  List<String> leftovers();

  /** How much the servers hold, for a soak. */
  Map<Gauge, Long> gauges();

  @Override
  void close();
}
