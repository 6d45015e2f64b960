package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.BackendException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlErrorsTest {
  private final SqlErrors errors = new SqlErrors(List.of("s3cret"));

  @ParameterizedTest
  @CsvSource({
    "40001, 0, true, false, Try it again",
    "40P01, 0, true, false, Try it again",
    "23505, 0, true, false, Try it again",
    "90131, 0, true, false, Try it again",
    "HYT00, 0, true, false, Try it again",
    "23000, 1062, true, false, Try it again",
    "55P03, 0, false, false, Try it again",
    "HY000, 1205, false, false, Try it again",
    "08006, 0, false, true, cannot be reached",
    "57P01, 0, false, true, cannot be reached",
    "25P03, 0, false, true, cannot be reached",
    "70100, 0, false, true, cannot be reached",
    "90067, 0, false, true, cannot be reached",
    "42501, 0, false, false, lacks a privilege",
    "42000, 1142, false, false, lacks a privilege",
    "28P01, 0, false, false, refused the login",
    "42P01, 0, false, false, tables are not in",
    "42S02, 0, false, false, tables are not in",
    "3D000, 0, false, false, does not exist",
    "42000, 1049, false, false, does not exist",
    "90020, 0, false, false, AUTO_SERVER=TRUE",
    "23000, 1048, false, false, refused a request",
    ", 0, false, false, refused a request"
  })
  void stateAndCodeDecideTheKindAndTheAdvice(
      String state, int code, boolean conflict, boolean lost, String advice) {
    SQLException error = new SQLException("detail", state, code);
    assertThat(SqlErrors.isConflict(error)).isEqualTo(conflict);
    assertThat(SqlErrors.isConnectionLost(error)).isEqualTo(lost);

    BackendException translated = errors.translate(error);
    assertThat(translated).hasMessageContaining(advice).hasMessageEndingWith("said: detail");
    assertThat(translated.getCause()).isSameAs(error);
    assertThat(SqlErrors.isOutage(translated)).isEqualTo(lost);
  }

  @Test
  void poolTimeoutIsAnOutageUnlessItsCauseSaysOtherwise() {
    SQLException timeout = new SQLTransientConnectionException("timed out");
    assertThat(SqlErrors.isOutage(errors.translate(timeout))).isTrue();

    timeout.initCause(new SQLException("no such user", "28000"));
    assertThat(errors.translate(timeout))
        .hasMessageContainingAll("refused the login", "no such user");
    assertThat(SqlErrors.isOutage(errors.translate(timeout))).isFalse();
  }

  @Test
  void onlyTheFirstLineOfTheDatabasesMessageIsShown() {
    assertThat(errors.translate(new SQLException("first\nsecond")))
        .hasMessageEndingWith("said: first");
  }

  @Test
  void passwordsAreMaskedInTheMessageAndItsCause() {
    BackendException translated =
        errors.translate(new SQLException("s3cret and PWD=other&ssl=true", "28000", 7));
    assertThat(translated).hasMessageEndingWith("said: *** and PWD=***&ssl=true");
    assertThat(translated.getCause())
        .hasMessage("*** and PWD=***&ssl=true")
        .hasFieldOrPropertyWithValue("SQLState", "28000")
        .hasFieldOrPropertyWithValue("errorCode", 7);
  }

  @Test
  void deeperCauseThatShowsAPasswordIsDropped() {
    SQLException error = new SQLException("refused", new IllegalStateException("with s3cret"));
    assertThat(errors.translate(error).getCause()).hasMessage("refused").hasNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "25006, 0, true",
    "HY000, 1290, true",
    "25006, 1792, true",
    "HY000, 1836, true",
    "25001, 1291, false"
  })
  void serverThatOnlyReadsIsKnownByItsStateOrCode(String state, int code, boolean readOnly) {
    assertThat(SqlErrors.isReadOnly(new SQLException("refused", state, code))).isEqualTo(readOnly);
  }
}
