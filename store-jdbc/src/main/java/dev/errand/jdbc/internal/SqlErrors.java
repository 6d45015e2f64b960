package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Classifies the errors of the three databases, and gives them a message with a remedy and no
 * password.
 */
final class SqlErrors {
  private static final Pattern PASSWORD = Pattern.compile("(?i)((?:password|pwd)=)[^&;\\s\"]+");

  /**
   * SQLSTATEs: serialization failure, deadlock, duplicate key, and H2's concurrent update and lock
   * timeout.
   */
  private static final Set<String> CONFLICTS = Set.of("40001", "40P01", "23505", "90131", "HYT00");

  /**
   * SQLSTATEs outside class 08: PostgreSQL's three of a shutdown or restart and its idle timeout,
   * MariaDB's killed connection, and H2's broken connection and closed database.
   */
  private static final Set<String> CONNECTION_LOST =
      Set.of("57P01", "57P02", "57P03", "25P03", "70100", "90067", "90098", "90121");

  private static final String UNREACHABLE =
      "The database cannot be reached, or has no connection free. Check that it is up at the URL's host and port. Code that holds a connection of the same pool should pass it to submit(connection, call).";
  private static final Set<Integer> MYSQL_READ_ONLY = Set.of(1290, 1792, 1836);
  private static final int MARIADB_DUPLICATE = 1062;
  private static final int MARIADB_LOCK_WAIT = 1205;

  private final List<String> passwords;

  SqlErrors(List<String> passwords) {
    this.passwords = passwords;
  }

  /** Whether the transaction lost a race with another, so that a retry may succeed. */
  static boolean isConflict(SQLException error) {
    return CONFLICTS.contains(state(error)) || error.getErrorCode() == MARIADB_DUPLICATE;
  }

  static boolean isConnectionLost(SQLException error) {
    return state(error).startsWith("08") || CONNECTION_LOST.contains(state(error));
  }

  /** Whether the server only reads, as a standby does, and the old writer after a failover. */
  static boolean isReadOnly(SQLException error) {
    return state(error).equals("25006") || MYSQL_READ_ONLY.contains(error.getErrorCode());
  }

  /** Whether the server said nothing for the length of the network timeout. */
  static boolean isSilence(SQLException error) {
    return causes(error).anyMatch(SocketTimeoutException.class::isInstance);
  }

  /** Whether an error from {@link #translate} may go away with no change of settings. */
  static boolean isOutage(BackendException error) {
    return String.valueOf(error.getMessage()).startsWith(UNREACHABLE);
  }

  /**
   * The error for the user. If the original or one of its causes shows a password, a masked copy
   * replaces it as the cause.
   */
  BackendException translate(SQLException error) {
    // A pool that has timed out keeps the reason as the cause.
    SQLException root =
        error instanceof SQLTransientConnectionException
                && error.getCause() instanceof SQLException cause
            ? cause
            : error;
    String detail = String.valueOf(root.getMessage()).lines().findFirst().orElse("");
    String message = advice(root) + " The database said: " + Text.escape(maskPasswords(detail));
    return new BackendException(
        message,
        showsPassword(error)
            ? new SQLException(maskPasswords(detail), root.getSQLState(), root.getErrorCode())
            : error);
  }

  private static String advice(SQLException error) {
    String state = state(error);
    int code = error.getErrorCode();
    if (Set.of("42501", "90040", "90096").contains(state)
        || Set.of(1044, 1142, 1143, 1227).contains(code)) {
      return "The database user lacks a privilege. Grant it SELECT, INSERT, UPDATE and DELETE on the tables named errand_*. To make them it also needs CREATE, unless a DBA runs the output of \"errand schema\".";
    }
    if (state.startsWith("28")) {
      return "The database refused the login. Check the user and the password.";
    }
    if (Set.of("42P01", "42S02", "42S03", "42S04").contains(state)) {
      return "Errand's tables are not in this connection's database and schema. Connect with migrations on, or have a DBA run the output of \"errand schema\".";
    }
    if (state.equals("3D000") || state.equals("90146") || code == 1049 || code == 1046) {
      return "The database does not exist. Create it, or correct its name in the URL.";
    }
    if (isReadOnly(error)) {
      return "The database only reads, as a standby does. Errand connects again for each request, so it goes on once the URL leads to the writer.";
    }
    if (state.equals("90020")) {
      return "Another process has the H2 file open. Add ;AUTO_SERVER=TRUE to the URL of each process that shares it.";
    }
    if (state.equals("55P03") || code == MARIADB_LOCK_WAIT || isConflict(error)) {
      return "The transaction conflicted with another, or waited too long for it. Try it again.";
    }
    if (isConnectionLost(error) || error instanceof SQLTransientConnectionException) {
      return UNREACHABLE;
    }
    return "The database refused a request.";
  }

  private String maskPasswords(String text) {
    String hidden = PASSWORD.matcher(text).replaceAll("$1***");
    for (String password : passwords) {
      hidden = hidden.replace(password, "***");
    }
    return hidden;
  }

  private boolean showsPassword(Throwable error) {
    return causes(error)
        .map(cause -> String.valueOf(cause.getMessage()))
        .anyMatch(message -> !maskPasswords(message).equals(message));
  }

  private static Stream<Throwable> causes(Throwable error) {
    return Stream.iterate(error, Objects::nonNull, Throwable::getCause).limit(20);
  }

  private static String state(SQLException error) {
    return Objects.requireNonNullElse(error.getSQLState(), "");
  }
}
