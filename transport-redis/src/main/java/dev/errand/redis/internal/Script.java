package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.codec.Base16;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A Lua script, which must be safe to run twice. */
final class Script {
  /** How Redis names a line of the text that it was sent. */
  private static final Pattern POSITION = Pattern.compile("@?user_script:(\\d{1,9})");

  private final String name;
  private final List<SourceLine> lines;
  private final String source;
  private final byte[] sha1;

  Script(String name, List<SourceLine> lines) {
    this.name = name;
    this.lines = List.copyOf(lines);
    this.source = lines.stream().map(SourceLine::text).collect(Collectors.joining("\n"));
    this.sha1 = Base16.digest(source.getBytes(UTF_8)).getBytes(US_ASCII);
  }

  /** The name that messages use. */
  String name() {
    return name;
  }

  String source() {
    return source;
  }

  /** The hex digest under which the server caches it. */
  byte[] sha1() {
    return sha1;
  }

  /**
   * Rewrites each position in an error reply, such as {@code user_script:812}, to a file and line.
   */
  String withSourceLines(String error) {
    return POSITION
        .matcher(error)
        .replaceAll(
            position -> {
              int index = Integer.parseInt(position.group(1)) - 1;
              if (index < 0 || index >= lines.size()) {
                return position.group();
              }
              SourceLine line = lines.get(index);
              return Matcher.quoteReplacement(line.file() + ":" + line.number());
            });
  }

  @Override
  public String toString() {
    return name;
  }

  /** One line of the script, with the file that it came from and its number there. */
  record SourceLine(String file, int number, String text) {}
}
