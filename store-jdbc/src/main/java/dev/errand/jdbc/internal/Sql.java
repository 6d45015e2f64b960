package dev.errand.jdbc.internal;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements on one connection. Failures are thrown as the unchecked {@link Failed}, so that
 * they pass through the rules.
 */
final class Sql {
  final Connection connection;
  final Dialect dialect;
  private @Nullable Deferred afterCommit;

  Sql(Connection connection, Dialect dialect) {
    this.connection = connection;
    this.dialect = dialect;
  }

  /** Runs a statement whose results are of no interest. */
  void execute(String text, Object... parameters) {
    try (PreparedStatement statement = prepare(text, Arrays.asList(parameters))) {
      statement.execute();
    } catch (SQLException e) {
      throw new Failed(e);
    }
  }

  /**
   * Has a statement follow the commit, in the same round trip and in a transaction of its own. The
   * database runs it even if this process dies meanwhile. Only PostgreSQL's driver can do this.
   */
  void executeAfterCommit(String text, Object... parameters) {
    afterCommit = new Deferred(text, Arrays.asList(parameters));
  }

  void commit() throws SQLException {
    if (afterCommit != null) {
      execute("COMMIT; " + afterCommit.text, afterCommit.parameters.toArray());
    }
    // After a COMMIT in SQL this sends nothing, but tells the pool that no transaction is open.
    connection.commit();
  }

  /** Gives the number of rows that the statement has changed. */
  int update(String text, List<?> parameters) {
    try (PreparedStatement statement = prepare(text, parameters)) {
      return statement.executeUpdate();
    } catch (SQLException e) {
      throw new Failed(e);
    }
  }

  void executeBatch(String text, List<List<?>> rows) {
    try (PreparedStatement statement = connection.prepareStatement(text)) {
      for (List<?> row : rows) {
        bind(statement, row);
        statement.addBatch();
      }
      statement.executeBatch();
    } catch (SQLException e) {
      throw new Failed(e);
    }
  }

  void forEachRow(String text, List<?> parameters, RowVisitor visitor) {
    try (PreparedStatement statement = prepare(text, parameters);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        visitor.visit(rows);
      }
    } catch (SQLException e) {
      throw new Failed(e);
    }
  }

  <T> List<T> query(String text, List<?> parameters, RowMapper<T> mapper) {
    List<T> found = new ArrayList<>();
    forEachRow(text, parameters, row -> found.add(mapper.read(row)));
    return found;
  }

  /** The first column of the first row, or 0 if that is null. */
  long queryLong(String text, Object... parameters) {
    return query(text, Arrays.asList(parameters), row -> row.getLong(1)).get(0);
  }

  /**
   * Runs a query for any number of values, in batches. The values are sorted, so that all
   * operations lock rows in the same order.
   *
   * @param text has {@code %s} for the {@link Dialect#inList} test, before any {@code ?}
   */
  void forEachRowIn(
      String text, Collection<String> values, List<?> otherParameters, RowVisitor visitor) {
    List<String> sorted = values.stream().sorted().toList();
    int batchSize = dialect.maxInListSize();
    for (int from = 0; from < sorted.size(); from += batchSize) {
      List<Object> parameters = new ArrayList<>();
      String test =
          dialect.inList(
              sorted.subList(from, Math.min(sorted.size(), from + batchSize)), parameters);
      parameters.addAll(otherParameters);
      forEachRow(text.formatted(test), parameters, visitor);
    }
  }

  private PreparedStatement prepare(String text, List<?> parameters) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(text);
    try {
      bind(statement, parameters);
      return statement;
    } catch (SQLException | RuntimeException e) {
      statement.close();
      throw e;
    }
  }

  private void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
    int at = 0;
    for (Object value : parameters) {
      at++;
      if (value == null) {
        statement.setNull(at, Types.NULL);
      } else if (value instanceof String text) {
        statement.setString(at, text);
      } else if (value instanceof Number number) {
        statement.setLong(at, number.longValue());
      } else if (value instanceof byte[] bytes) {
        statement.setBytes(at, bytes);
      } else {
        ArrayParameter array = (ArrayParameter) value;
        statement.setArray(at, connection.createArrayOf(array.type, array.items));
      }
    }
  }

  private record Deferred(String text, List<Object> parameters) {}

  /** A parameter that is an SQL array. */
  record ArrayParameter(String type, Object[] items) {}

  @FunctionalInterface
  interface RowVisitor {
    void visit(ResultSet row) throws SQLException;
  }

  @FunctionalInterface
  interface RowMapper<T> {
    T read(ResultSet row) throws SQLException;
  }

  @FunctionalInterface
  interface Work<T> {
    T apply(Sql sql) throws SQLException;
  }

  /** An unchecked {@link SQLException}. */
  static final class Failed extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final SQLException error;

    Failed(SQLException error) {
      super(error);
      this.error = error;
    }
  }
}
