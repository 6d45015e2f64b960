package dev.errand.chaos.backend;

import dev.errand.chaos.history.Gauge;
import java.util.List;
import java.util.Map;

/** No server: the state is in the heap of the one process that produces and works. */
final class MemoryTarget implements Target {
  @Override
  public String url() {
    return "memory://chaos";
  }

  @Override
  public Map<Fault, Injector> faults() {
    return Map.of();
  }

  @Override
  public List<String> leftovers() {
    return List.of();
  }

  @Override
  public Map<Gauge, Long> gauges() {
    return Map.of();
  }

  @Override
  public void close() {}
}
