package dev.errand.jdbc.internal;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * The source of connections: the application's data source, or a pool of Errand's own that opens
 * for its first user and closes after its last.
 */
public final class Connections {
  private static final AtomicInteger POOLS = new AtomicInteger();
  private static final long CONNECT_TIMEOUT_MILLIS = 5000;

  final SqlErrors errors;
  private final @Nullable JdbcUrl url;
  private @Nullable DataSource source;
  private int users;

  private Connections(@Nullable JdbcUrl url, @Nullable DataSource source) {
    this.url = url;
    this.source = source;
    this.errors = new SqlErrors(url == null ? List.of() : url.passwords());
  }

  /** Connections from a pool of Errand's own. */
  public static Connections pooled(JdbcUrl url) {
    return new Connections(url, null);
  }

  /** Connections from the application's pool, which is never closed here. */
  public static Connections of(DataSource source) {
    return new Connections(null, source);
  }

  /** Counts one more user, who must call {@link #release} unless this throws. */
  synchronized DataSource acquire() {
    if (source == null) {
      source = startPool(requireNonNull(url));
    }
    users++;
    return source;
  }

  synchronized void release() {
    users--;
    if (users == 0 && url != null && source instanceof HikariDataSource pool) {
      source = null;
      pool.close();
    }
  }

  /**
   * Keeps the pool from lending a connection again, after an error that it may not recognize: one
   * of H2's, or that of a standby. Call it before closing the connection.
   *
   * @param othersToo whether the pool's other connections probably have the same fault
   */
  static void discard(DataSource source, Connection broken, boolean othersToo) throws SQLException {
    HikariDataSource pool = hikari(source);
    if (pool == null) {
      broken.abort(Runnable::run);
      return;
    }
    pool.evictConnection(broken);
    if (othersToo) {
      pool.getHikariPoolMXBean().softEvictConnections();
    }
  }

  /** The HikariCP pool that the source is or wraps, if any. */
  static @Nullable HikariDataSource hikari(DataSource source) {
    try {
      return source.isWrapperFor(HikariDataSource.class)
          ? source.unwrap(HikariDataSource.class)
          : null;
    } catch (SQLException | RuntimeException unsupported) {
      return null;
    }
  }

  private DataSource startPool(JdbcUrl from) {
    HikariConfig config = new HikariConfig();
    config.setPoolName("errand-" + POOLS.incrementAndGet());
    config.setDriverClassName(from.driver());
    config.setJdbcUrl(from.url());
    config.setMaximumPoolSize(from.poolSize());
    config.setMinimumIdle(1);
    config.setConnectionTimeout(CONNECT_TIMEOUT_MILLIS);
    config.setValidationTimeout(CONNECT_TIMEOUT_MILLIS / 2);
    if (from.isH2()) {
      // An embedded database closes with its last connection.
      config.setMaxLifetime(0);
    }
    try {
      return new HikariDataSource(config);
    } catch (RuntimeException e) {
      throw errors.translate(
          e.getCause() instanceof SQLException cause ? cause : new SQLException(e.getMessage(), e));
    }
  }
}
