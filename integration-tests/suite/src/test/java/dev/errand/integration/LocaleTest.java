package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import java.time.Duration;
import java.util.Locale;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A JVM whose locale has other digits, or other rules of case, stores and finds the same things.
 */
@Isolated
class LocaleTest {
  private static final Task<Integer, Integer> INVOICE =
      Task.of("INVOICE", Integer.class, Integer.class);

  private final Locale original = Locale.getDefault();

  @AfterEach
  void restoreLocale() {
    Locale.setDefault(original);
  }

  @ParameterizedTest
  @CsvSource({"ar-SA, H2", "ar-SA, MARIADB", "tr-TR, H2"})
  @NeedsServer
  void newDatabaseWorks(String locale, SqlServer server) throws Exception {
    String url = server.newDatabase();
    Locale.setDefault(Locale.forLanguageTag(locale));

    try (Errand errand = Errands.connect(url)) {
      errand.worker().handle(INVOICE, (number, context) -> number + 1).start();

      assertThat(errand.submit(INVOICE.call(41).key("I")).await(Duration.ofSeconds(30)))
          .isEqualTo(42);
    }
  }
}
