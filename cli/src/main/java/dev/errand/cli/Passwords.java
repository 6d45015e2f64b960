package dev.errand.cli;

import dev.errand.cli.internal.command.ConnectionOptions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Masks the passwords that a command was given. The engine keeps them out of its own messages, but
 * a URL after a misspelt option, or in the place of a directory, is quoted back as it was typed.
 */
final class Passwords {
  /** Runs to the last "@", since a password that was not percent-encoded may hold any character. */
  private static final Pattern USER_INFO =
      Pattern.compile(":(?://(?:[^:@]*:)?)?+(.+@)", Pattern.DOTALL);

  private static final Pattern PARAMETER = Pattern.compile("(?i)(password=|whsec_)[^&;]+");

  private final Map<String, String> masks =
      new TreeMap<>(
          Comparator.comparingInt(String::length)
              .reversed()
              .thenComparing(Comparator.naturalOrder()));

  private Passwords() {}

  static Passwords in(String[] args, Map<String, String> environment) {
    Passwords passwords = new Passwords();
    Arrays.stream(args).forEach(passwords::collect);
    passwords.collect(environment.getOrDefault(ConnectionOptions.URL_VARIABLE, ""));
    passwords.collect(environment.getOrDefault(ConnectionOptions.STORE_VARIABLE, ""));
    return passwords;
  }

  String hide(String message) {
    String hidden = message;
    for (Map.Entry<String, String> mask : masks.entrySet()) {
      hidden = hidden.replace(mask.getKey(), mask.getValue());
    }
    return hidden;
  }

  private void collect(String text) {
    Matcher userInfo = USER_INFO.matcher(text);
    if (userInfo.find()) {
      masks.put(userInfo.group(1), "***@");
    }
    PARAMETER
        .matcher(text)
        .results()
        .forEach(found -> masks.put(found.group(), found.group(1) + "***"));
  }
}
