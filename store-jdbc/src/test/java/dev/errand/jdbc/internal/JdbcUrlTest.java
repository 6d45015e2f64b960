package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JdbcUrlTest {
  @Test
  void defaultsToTenConnectionsAndMigrations() {
    JdbcUrl url = JdbcUrl.parse("JDBC:PostgreSQL://localhost/Shop");
    assertThat(url.url()).isEqualTo("jdbc:postgresql://localhost/Shop");
    assertThat(url.driver()).isEqualTo("org.postgresql.Driver");
    assertThat(url.poolSize()).isEqualTo(10);
    assertThat(url.migrate()).isTrue();
    assertThat(url.isH2()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "?errand.poolSize=2, '', 2, true",
    "?errand.poolSize=999&user=a, ?user=a, 999, true",
    "?user=a&errand.migrate=false, ?user=a, 10, false",
    "?user=a&ERRAND.POOLSIZE=30&errand.migrate=FALSE&ssl=false, ?user=a&ssl=false, 30, false"
  })
  void ownOptionsAreReadAndKeptFromTheDriver(String given, String left, int size, boolean migrate) {
    JdbcUrl url = JdbcUrl.parse("jdbc:postgresql://localhost/shop" + given);
    assertThat(url.url()).isEqualTo("jdbc:postgresql://localhost/shop" + left);
    assertThat(url.poolSize()).isEqualTo(size);
    assertThat(url.migrate()).isEqualTo(migrate);
  }

  @ParameterizedTest
  @CsvSource({
    "jdbc:h2:mem:a, jdbc:h2:mem:a;DB_CLOSE_ON_EXIT=FALSE",
    "jdbc:h2:./a;, jdbc:h2:./a;DB_CLOSE_ON_EXIT=FALSE",
    "jdbc:h2:./a;errand.poolSize=3, jdbc:h2:./a;DB_CLOSE_ON_EXIT=FALSE",
    "jdbc:h2:./a;db_close_on_exit=true, jdbc:h2:./a;db_close_on_exit=true",
    "jdbc:h2:./a;AUTO_SERVER=TRUE, jdbc:h2:./a;AUTO_SERVER=TRUE",
    "jdbc:h2:tcp://localhost/a, jdbc:h2:tcp://localhost/a"
  })
  void embeddedH2StaysOpenAtExitUnlessTheUrlDecides(String given, String used) {
    assertThat(JdbcUrl.parse(given).url()).isEqualTo(used);
  }

  @ParameterizedTest
  @CsvSource({
    "postgresql://localhost/a?password=s3cret, starts with jdbc:",
    "jdbc:postgresql://me:s3cret@localhost/a, no login before its host",
    "jdbc:sqlite:a?password=s3cret, no store for jdbc:sqlite:",
    "jdbc:postgresql://localhost:port/a?password=s3cret, cannot read the URL",
    "jdbc:postgresql://localhost/a?errand.poolSize=1&password=s3cret, errand.poolSize is",
    "jdbc:postgresql://localhost/a?errand.poolSize=1000&password=s3cret, errand.poolSize is",
    "jdbc:postgresql://localhost/a?errand.migrate=true?password=s3cret, errand.migrate is",
    "jdbc:postgresql://localhost/a?errand.size=5&password=s3cret, errand.size is",
    "jdbc:h2:mem:;PASSWORD=s3cret, Give it a name",
    "jdbc:mysql://localhost/a?password=s3cret, Add org.mariadb.jdbc:mariadb-java-client"
  })
  void wrongUrlGetsAdviceWithoutItsPassword(String url, String advice) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> JdbcUrl.parse(url))
        .withMessageContaining(advice)
        .withMessageNotContaining("s3cret")
        .withNoCause();
  }

  @Test
  void everyPasswordIsFoundForMasking() {
    String url =
        "jdbc:postgresql://localhost/a?user=me@shop&password=one&sslPassword=two&pwd=three";
    assertThat(JdbcUrl.parse(url).passwords()).containsExactly("one", "two", "three");
    assertThat(SqlDatabase.pooled(url)).hasToString("SqlDatabase");
  }
}
