package dev.errand.redis.internal;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.fuzz.KeptInputs;
import dev.errand.fuzz.Secrets;
import org.junit.jupiter.params.provider.ArgumentsSource;

class RedisUrlFuzzTest {
  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void urlIsRefusedOrUsableAndAPasswordIsKeptAndNeverShown(byte[] input) {
    String text = new String(input, UTF_8);
    unless(IllegalArgumentException.class, () -> RedisUrl.parse(text))
        .ifPresent(
            url -> {
              assertThat(url.timeout().toNanos()).isPositive();
              assertThat(url.topology().hosts())
                  .isNotEmpty()
                  .allMatch(host -> host.port() > 0 && host.port() < 65_536);
            });

    Secrets.assertHidden(text, password -> RedisUrl.parse("redis://app:" + password + "@host"));
    assertThat(RedisUrl.parse("redis://app:" + Secrets.encoded(text) + "@host").login().password())
        .isEqualTo(text);
  }
}
