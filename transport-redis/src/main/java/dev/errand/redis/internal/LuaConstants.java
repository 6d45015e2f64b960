package dev.errand.redis.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The constants of {@code lib/constants.lua}. Redis would assign a script's locals anew on each
 * call, so the values are written into the scripts in place of the names.
 */
final class LuaConstants {
  private static final Pattern DECLARATION = Pattern.compile("local (.+?) = (.+?)(?: --.*)?");
  private static final Pattern VALUE = Pattern.compile("\\d+|'\\w+'");

  /** Strings, comments and fields match as wholes, so that no name is found inside them. */
  private static final Pattern TOKEN =
      Pattern.compile("'(?:\\\\.|[^'\\\\])*'|\"(?:\\\\.|[^\"\\\\])*\"|--.*|\\.\\.|\\.?\\w+");

  /** The Lua text of each value, by name. */
  static final Map<String, String> VALUES = parse(Scripts.read("lib/constants.lua"));

  private LuaConstants() {}

  static int integer(String name) {
    return Integer.parseInt(requireNonNull(VALUES.get(name), name));
  }

  /** Replaces the names of constants in one line of Lua with their values. */
  static String inline(String line) {
    return TOKEN
        .matcher(line)
        .replaceAll(
            token -> Matcher.quoteReplacement(VALUES.getOrDefault(token.group(), token.group())));
  }

  static Map<String, String> parse(String source) {
    Map<String, String> constants = new HashMap<>();
    for (String line : source.lines().toList()) {
      if (line.isBlank() || line.startsWith("--")) {
        continue;
      }
      Matcher declaration = DECLARATION.matcher(line);
      require(declaration.matches(), line);
      String[] names = declaration.group(1).split(", ", -1);
      String[] values = declaration.group(2).split(", ", -1);
      require(names.length == values.length, line);
      for (int i = 0; i < names.length; i++) {
        require(VALUE.matcher(values[i]).matches(), line);
        require(constants.put(names[i], values[i]) == null, line);
      }
    }
    return Map.copyOf(constants);
  }

  private static void require(boolean valid, String line) {
    if (!valid) {
      throw new IllegalStateException(
          "lib/constants.lua must give each name one whole number or quoted word, once: " + line);
    }
  }
}
