package dev.errand.chaos.backend;

import static java.util.Objects.requireNonNull;

import dev.errand.chaos.history.Gauge;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** RabbitMQ in front of a SQL store. Either can fail. */
record PairedTarget(RabbitTarget broker, SqlTarget database) implements Target {
  @Override
  public String url() {
    return broker.url();
  }

  @Override
  public String store() {
    return database.url();
  }

  @Override
  public Map<Fault, Injector> faults() {
    Map<Fault, Injector> faults = new EnumMap<>(broker.faults());
    faults.put(Fault.BROKER_RESTART, requireNonNull(faults.remove(Fault.RESTART)));
    database.faults().forEach((fault, ofStore) -> faults.merge(fault, ofStore, PairedTarget::both));
    return faults;
  }

  @Override
  public List<String> leftovers() {
    return Stream.concat(broker.leftovers().stream(), database.leftovers().stream()).toList();
  }

  @Override
  public Map<Gauge, Long> gauges() {
    Map<Gauge, Long> gauges = new EnumMap<>(broker.gauges());
    gauges.putAll(database.gauges());
    return gauges;
  }

  @Override
  public void close() {
    broker.close();
    database.close();
  }

  private static Injector both(Injector first, Injector second) {
    return random -> first.inject(random) + second.inject(random);
  }
}
