package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.jdbc.internal.Transactor.Kind;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TransactorTest {
  private static final String CONFLICT = "40001";
  private static final String CONNECTION_LOST = "08006";

  private final TestDatabase database = TestDatabase.withSchema();
  private final AtomicInteger tries = new AtomicInteger();
  private final AtomicInteger commitsToFail = new AtomicInteger();
  private final AtomicInteger borrowed = new AtomicInteger();

  /** The one connection of the pool, which resets nothing when it is returned. */
  private final Connection connection = database.source.getConnection();

  private final Transactor transactor = Transactor.open(Connections.of(pool()), false);

  TransactorTest() throws SQLException {
    database.sql.execute("CREATE TABLE tries (number INT)");
  }

  @AfterEach
  void close() throws SQLException {
    transactor.close();
    try (database;
        connection) {
      assertThat(borrowed).hasValue(0);
      assertThat(connection.getAutoCommit()).isTrue();
      assertThat(connection.getTransactionIsolation())
          .isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
    }
  }

  @Test
  void conflictIsRolledBackAndRetriedUntilItCommits() {
    assertThat(write(CONFLICT, 4)).isEqualTo(5);
    assertThat(committed()).containsExactly("5");
  }

  @Test
  void connectionThatIsLostBeforeTheCommitIsRetriedTwice() {
    assertThat(write(CONNECTION_LOST, 2)).isEqualTo(3);
    assertThat(committed()).containsExactly("3");
  }

  @Test
  void thirdLostConnectionIsAnOutage() {
    assertThatThrownBy(() -> write(CONNECTION_LOST, 3))
        .isInstanceOfSatisfying(
            BackendException.class, e -> assertThat(SqlErrors.isOutage(e)).isTrue());
    assertThat(tries).hasValue(3);
    assertThat(committed()).isEmpty();
  }

  @Test
  void writeWhoseCommitHadNoReplyIsNotRepeated() {
    commitsToFail.set(1);
    assertThatThrownBy(() -> write(CONFLICT, 0)).isInstanceOf(BackendException.class);
    assertThat(committed()).containsExactly("1");
  }

  @Test
  void readWhoseCommitHadNoReplyIsRepeated() {
    commitsToFail.set(1);
    int result = transactor.run(Kind.SNAPSHOT, sql -> tries.incrementAndGet());
    assertThat(result).isEqualTo(2);
  }

  @Test
  void otherDatabaseErrorIsNotRetried() {
    assertThatThrownBy(() -> write("42501", 1))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("lacks a privilege");
    assertThat(tries).hasValue(1);
    assertThat(committed()).isEmpty();
  }

  @Test
  void exceptionOfTheWorkRollsBackAndPassesThrough() {
    RuntimeException thrown = new Access.Denied();
    assertThatThrownBy(
            () ->
                transactor.perform(
                    Kind.WRITE,
                    sql -> {
                      sql.execute("INSERT INTO tries VALUES (1)");
                      throw thrown;
                    }))
        .isSameAs(thrown);
    assertThat(committed()).isEmpty();
  }

  @Test
  void snapshotDoesNotSeeALaterCommit() {
    long count =
        transactor.run(
            Kind.SNAPSHOT,
            sql -> {
              sql.queryLong("SELECT COUNT(*) FROM tries");
              database.sql.execute("INSERT INTO tries VALUES (1)");
              return sql.queryLong("SELECT COUNT(*) FROM tries");
            });
    assertThat(count).isZero();
    assertThat(committed()).containsExactly("1");
  }

  @Test
  void interruptIsKeptFromTheWorkAndLeftForTheCaller() {
    Thread.currentThread().interrupt();
    boolean seenByWork = transactor.run(Kind.WRITE, sql -> Thread.currentThread().isInterrupted());
    assertThat(Thread.interrupted()).isTrue();
    assertThat(seenByWork).isFalse();
  }

  @Test
  void closedTransactorRunsNothing() {
    transactor.close();
    assertThatThrownBy(() -> write(CONFLICT, 0)).hasMessage("The store is closed.");
    assertThat(tries).hasValue(0);
  }

  /** Each try inserts its number, and the first {@code failures} then fail with this SQLSTATE. */
  private int write(String state, int failures) {
    return transactor.run(
        Kind.WRITE,
        sql -> {
          sql.execute("INSERT INTO tries VALUES (?)", tries.incrementAndGet());
          if (tries.get() <= failures) {
            throw new Sql.Failed(new SQLException("planned", state));
          }
          return tries.get();
        });
  }

  private List<String> committed() {
    return database.strings("SELECT number FROM tries");
  }

  private DataSource pool() {
    Connection lent =
        RecordedSql.stub(
            Connection.class,
            (self, method, arguments) -> {
              if (method.getName().equals("close")) {
                return borrowed.decrementAndGet();
              }
              Object result = method.invoke(connection, arguments);
              if (method.getName().equals("commit") && commitsToFail.getAndDecrement() > 0) {
                throw new SQLException("no reply", CONNECTION_LOST);
              }
              return result;
            });
    return RecordedSql.stub(
        DataSource.class,
        (self, method, arguments) -> {
          if (!method.getName().equals("getConnection")) {
            return false;
          }
          borrowed.incrementAndGet();
          return lent;
        });
  }
}
