package dev.errand.jdbc.internal;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.fuzz.KeptInputs;
import dev.errand.fuzz.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.ArgumentsSource;

class JdbcUrlFuzzTest {
  /** PostgreSQL's driver would read the user's own files to complete a URL. */
  @BeforeAll
  static void useEmptyDriverFiles(@TempDir Path folder) throws IOException {
    String empty = Files.createFile(folder.resolve("empty")).toString();
    System.setProperty("org.postgresql.pgpassfile", empty);
    System.setProperty("org.postgresql.pgservicefile", empty);
  }

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void urlIsRefusedOrLosesErrandsOptionsAndAPasswordIsNeverShown(byte[] input) {
    String text = new String(input, UTF_8);
    unless(IllegalArgumentException.class, () -> JdbcUrl.parse(text))
        .ifPresent(
            url -> {
              assertThat(url.poolSize()).isBetween(2, 999);
              assertThat(url.url()).doesNotContainPattern("(?i)[?&;]errand\\.\\w*=");
            });

    // After one of these, the rest is another parameter, and no longer the password.
    String secret = text.replaceAll("[&;]", "");
    Secrets.assertHidden(
        secret, password -> JdbcUrl.parse("jdbc:postgresql://host/db?password=" + password));
  }
}
