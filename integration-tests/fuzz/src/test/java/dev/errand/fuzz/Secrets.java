package dev.errand.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import java.util.function.Function;

/** Checks how a URL parser treats a password. */
public final class Secrets {
  private static final String START = "Zq7start";
  private static final String END = "end9Xk";

  private Secrets() {}

  /** Puts the text into a password as it is, and checks that neither end of that is shown. */
  public static void assertHidden(String text, Function<String, Object> parseWithPassword) {
    if (text.contains(START) || text.contains(END)) {
      return;
    }
    StringBuilder shown = new StringBuilder();
    try {
      shown.append(parseWithPassword.apply(START + text + END));
    } catch (IllegalArgumentException refusal) {
      for (Throwable link = refusal; link != null; link = link.getCause()) {
        shown.append(link.getMessage());
      }
    }
    assertThat(shown).doesNotContain(START, END);
  }

  /** The text percent-encoded, as the manual asks for a password. */
  public static String encoded(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }
}
