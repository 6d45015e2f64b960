package dev.errand.benchmarks;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import javax.sql.DataSource;

/** A SQL peer's pool. Every connection is open before a clock starts. */
final class PeerDatabase implements AutoCloseable {
  private final HikariDataSource pool;

  PeerDatabase(String url, int size) throws SQLException {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setMaximumPoolSize(size);
    config.addDataSourceProperty("reWriteBatchedInserts", "true");
    pool = new HikariDataSource(config);
    List<Connection> all = new ArrayList<>();
    while (all.size() < size) {
      all.add(pool.getConnection());
    }
    for (Connection connection : all) {
      connection.close();
    }
  }

  DataSource source() {
    return pool;
  }

  void execute(String sql) throws SQLException {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /** The rows are a table's name, with or without a WHERE clause. */
  long count(String rows) throws SQLException {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery("SELECT COUNT(*) FROM " + rows)) {
      result.next();
      return result.getLong(1);
    }
  }

  void awaitNo(String rows) throws SQLException, InterruptedException, TimeoutException {
    long start = System.nanoTime();
    while (count(rows) > 0) {
      if (System.nanoTime() - start > Driver.TIMEOUT.toNanos()) {
        throw new TimeoutException("Rows are left in " + rows);
      }
      Thread.sleep(1);
    }
  }

  void verifyCount(String rows, long expected) throws SQLException {
    long count = count(rows);
    if (count != expected) {
      throw new IllegalStateException(count + " rows, not " + expected + ", are in " + rows);
    }
  }

  @Override
  public void close() {
    pool.close();
  }
}
