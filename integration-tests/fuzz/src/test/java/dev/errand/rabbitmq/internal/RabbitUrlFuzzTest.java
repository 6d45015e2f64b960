package dev.errand.rabbitmq.internal;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.fuzz.KeptInputs;
import dev.errand.fuzz.Secrets;
import java.time.Duration;
import java.util.regex.Pattern;
import org.junit.jupiter.params.provider.ArgumentsSource;

class RabbitUrlFuzzTest {
  /** The parser would open the file, and the fuzzer must not choose which. */
  private static final Pattern NAMES_A_FILE = Pattern.compile("[?&](ca|cert|key)=");

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void urlIsRefusedOrUsableAndAPasswordIsKeptAndNeverShown(byte[] input) {
    String text = new String(input, UTF_8);
    if (NAMES_A_FILE.matcher(text).find()) {
      return;
    }
    unless(IllegalArgumentException.class, () -> RabbitUrl.parse(text))
        .ifPresent(
            url -> {
              assertThat(url.timeout()).isBetween(Duration.ofMillis(1), Duration.ofHours(1));
              assertThat(url.hosts())
                  .isNotEmpty()
                  .allMatch(host -> host.getPort() > 0 && host.getPort() < 65_536);
            });

    Secrets.assertHidden(text, password -> RabbitUrl.parse("amqp://app:" + password + "@host"));
    assertThat(RabbitUrl.parse("amqp://app:" + Secrets.encoded(text) + "@host").password())
        .isEqualTo(text);
  }
}
