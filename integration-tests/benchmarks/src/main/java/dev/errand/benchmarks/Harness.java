package dev.errand.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/**
 * Runs a scenario: starts its servers at first use, starts its driver processes, and times two
 * contenders alternately.
 */
final class Harness implements AutoCloseable {
  /** One of two things to compare. Each round begins on empty servers. */
  record Contender(String name, Callable<List<Measurement>> round) {}

  /** One round, which either of two drivers can do. */
  interface Round {
    List<Measurement> on(DriverProcess driver) throws Exception;
  }

  /** How often to measure, and with which JVM flags. */
  record Settings(int warmups, int rounds, List<String> errandFlags, List<String> peerFlags) {}

  private final Settings settings;
  private final List<DriverProcess> drivers = new ArrayList<>();
  private final List<Server> servers = new ArrayList<>();

  Harness(Settings settings) {
    this.settings = settings;
  }

  /** How many times {@link #compare} calls each contender. */
  int callsPerContender() {
    return settings.warmups() + settings.rounds();
  }

  RedisServer redis() {
    return server(RedisServer.class, RedisServer::new);
  }

  PostgresServer postgres() {
    return server(PostgresServer.class, PostgresServer::new);
  }

  RabbitServer rabbit() {
    return server(RabbitServer.class, RabbitServer::new);
  }

  /** The versions of the servers that the scenario has used. */
  List<String> versions() throws Exception {
    List<String> versions = new ArrayList<>();
    for (Server server : servers) {
      versions.add(server.version());
    }
    return versions;
  }

  /** Starts Errand's driver on Redis. */
  DriverProcess startErrand(String... flags) throws IOException {
    return startJava(Product.ERRAND, List.of(redis().url()), flags);
  }

  /**
   * Passes the URLs in the environment, since other users could read passwords in a command line.
   */
  DriverProcess startJava(Product product, List<String> urls, String... flags) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(product.isPeer() ? settings.peerFlags() : settings.errandFlags());
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(DriverMain.class.getName(), product.name()));
    return keep(
        new DriverProcess(
            product.name(), command, Map.of(DriverMain.URLS, String.join(" ", urls))));
  }

  DriverProcess startBullMq() throws IOException, InterruptedException {
    List<String> command = List.of("node", BullMq.install().toString(), redis().url());
    return keep(new DriverProcess("BullMQ", command, Map.of()));
  }

  /** Compares Errand on Redis with BullMQ, each in one process. */
  Table compareWithBullMq(Round round) throws Exception {
    DriverProcess bullMq = startBullMq();
    DriverProcess errand = startErrand();
    return compare(
        new Contender("Errand", () -> round.on(errand)),
        new Contender("BullMQ", () -> round.on(bullMq)));
  }

  /**
   * Warms both contenders up, and then times them alternately, swapping the order in each round.
   */
  Table compare(Contender subject, Contender baseline) throws Exception {
    List<Contender> contenders = List.of(subject, baseline);
    List<Series> series =
        contenders.stream().map(each -> new Series(each.name(), new ArrayList<>())).toList();
    int warmups = settings.warmups();
    for (int round = -warmups; round < settings.rounds(); round++) {
      for (int position = 0; position < 2; position++) {
        int who = Math.floorMod(round + position, 2);
        for (Server server : servers) {
          server.empty();
        }
        List<Measurement> figures = contenders.get(who).round().call();
        String label = round < 0 ? "warm-up " + (round + warmups + 1) : "round " + (round + 1);
        System.err.printf("    %s, %s: %s%n", label, contenders.get(who).name(), figures);
        if (round >= 0) {
          series.get(who).rounds().add(figures);
        }
      }
    }
    return Table.comparing(series.get(0), series.get(1));
  }

  private <T extends Server> T server(Class<T> type, Supplier<T> start) {
    for (Server server : servers) {
      if (type.isInstance(server)) {
        return type.cast(server);
      }
    }
    T server = start.get();
    servers.add(server);
    return server;
  }

  private DriverProcess keep(DriverProcess driver) {
    drivers.add(driver);
    return driver;
  }

  @Override
  public void close() throws IOException, InterruptedException {
    try {
      for (DriverProcess driver : drivers) {
        driver.close();
      }
    } finally {
      servers.forEach(Server::close);
    }
  }
}
