package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The Lua scripts, each joined with the files of {@code lib/} that it includes. A file is included
 * once, where it is first named. A script's first line gives its flags.
 */
final class Scripts {
  private static final String INCLUDE = "--include ";
  private static final String RULES =
      "request names fresh index record queue step placement lifecycle keys gate-record gates"
          + " gate-pump slim-gates shortcuts dependencies families news commit";
  private static final Map<String, Script> LOADED = new ConcurrentHashMap<>();

  private Scripts() {}

  static Script named(String name) {
    return LOADED.computeIfAbsent(name, Scripts::join);
  }

  private static Script join(String name) {
    StringBuilder source = new StringBuilder();
    Set<String> included = new HashSet<>();
    for (String line : read(name).lines().toList()) {
      if (line.startsWith(INCLUDE)) {
        Arrays.stream(line.substring(INCLUDE.length()).replace("rules", RULES).split(" ", -1))
            .filter(included::add)
            .forEach(part -> source.append(read("lib/" + part)));
      } else {
        source.append(line).append('\n');
      }
    }
    return new Script(name, source.toString());
  }

  private static String read(String name) {
    try (InputStream in = requireNonNull(Scripts.class.getResourceAsStream(name + ".lua"), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
