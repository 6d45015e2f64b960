package dev.errand.chaos.backend;

import dev.errand.chaos.history.Gauge;
import dev.errand.servers.MariaDbProcess;
import dev.errand.servers.PostgresProcess;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A SQL server with its default durability. */
final class SqlTarget implements Target {
  /**
   * The rows that may stay. The namespace has one. Each of the two queues has two, and each of the
   * seven tasks a lane or two.
   */
  private static final Map<String, Integer> PERMANENT_ROWS =
      new TreeMap<>(
          Map.of(
              "errand_runs", 0,
              "errand_entries", 0,
              "errand_workers", 0,
              "errand_inbox", 0,
              "errand_records WHERE home IS NULL", 1,
              "errand_records WHERE home IS NOT NULL", 2 * 2 + 7 * 2));

  private final String url;
  private final FaultProxy proxy;
  private final Runnable restart;
  private final Runnable stop;

  private SqlTarget(String url, int port, Runnable restart, Runnable stop) {
    this.url = url;
    this.proxy = new FaultProxy(port);
    this.restart = restart;
    this.stop = stop;
  }

  static SqlTarget postgres() {
    PostgresProcess server = PostgresProcess.start();
    return new SqlTarget(server.url(), server.port(), server::restart, server::close);
  }

  static SqlTarget mariaDb() {
    MariaDbProcess server = MariaDbProcess.start();
    return new SqlTarget(server.url(), server.port(), server::restart, server::close);
  }

  static SqlTarget h2(Path directory) {
    H2Server server = new H2Server(directory);
    return new SqlTarget(server.url(), server.port(), server::restart, server::close);
  }

  @Override
  public String url() {
    return proxy.route(url);
  }

  /** A driver may send a commit without its text, so most of the cuts take any request. */
  @Override
  public Map<Fault, Injector> faults() {
    return Map.of(
        Fault.LOST_REPLY,
        proxy.losingReplies(15, "COMMIT", "", ""),
        Fault.DISCONNECT,
        proxy.disconnecting(),
        Fault.RESTART,
        random -> {
          restart.run();
          return 1;
        });
  }

  @Override
  public List<String> leftovers() {
    List<String> leftovers = new ArrayList<>();
    PERMANENT_ROWS.forEach(
        (table, permanent) -> {
          long rows = rows(table);
          if (rows > permanent) {
            leftovers.add(rows + " rows in " + table);
          }
        });
    return leftovers;
  }

  /** A database fills the buffers that it is given, so its memory shows no leak. Its rows do. */
  @Override
  public Map<Gauge, Long> gauges() {
    long rows = PERMANENT_ROWS.keySet().stream().mapToLong(this::rows).sum();
    return Map.of(Gauge.SERVER_ROWS, rows + rows("errand_history"));
  }

  @Override
  public void close() {
    proxy.close();
    stop.run();
  }

  private long rows(String table) {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement();
        ResultSet count = statement.executeQuery("SELECT COUNT(*) FROM " + table)) {
      count.next();
      return count.getLong(1);
    } catch (SQLException e) {
      throw new IllegalStateException("Cannot count the rows of " + table + ".", e);
    }
  }
}
