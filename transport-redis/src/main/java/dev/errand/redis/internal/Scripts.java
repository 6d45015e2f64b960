package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Builds the Lua scripts. A line {@code --include a b} stands for {@code lib/a.lua} and {@code
 * lib/b.lua}, and a file is included only where it is first named. {@link LuaConstants} are
 * replaced with their values. A script's first line gives its flags.
 */
final class Scripts {
  private static final String INCLUDE = "--include ";

  /** What {@code --include rules} stands for, in the order of definition. */
  private static final List<String> RULES =
      List.of(
          "request",
          "names",
          "fast-submit",
          "index",
          "record",
          "queue",
          "operation",
          "run-indexer",
          "lifecycle",
          "keys",
          "gate-record",
          "gates",
          "gate-scheduler",
          "compact-gates",
          "shortcuts",
          "dependencies",
          "children",
          "propagation",
          "commit");

  private static final Map<String, Script> LOADED = new ConcurrentHashMap<>();

  private static final Map<String, List<Script.SourceLine>> FILES = new ConcurrentHashMap<>();

  private Scripts() {}

  static Script named(String name) {
    return LOADED.computeIfAbsent(name, Scripts::join);
  }

  private static Script join(String name) {
    List<Script.SourceLine> lines = new ArrayList<>();
    append(name + ".lua", lines, new HashSet<>());
    return new Script(name, lines);
  }

  private static void append(String file, List<Script.SourceLine> lines, Set<String> included) {
    for (Script.SourceLine line : FILES.computeIfAbsent(file, Scripts::linesOf)) {
      if (!line.text().startsWith(INCLUDE)) {
        lines.add(line);
        continue;
      }
      for (String word : line.text().substring(INCLUDE.length()).split(" ", -1)) {
        for (String library : word.equals("rules") ? RULES : List.of(word)) {
          if (included.add(library)) {
            append("lib/" + library + ".lua", lines, included);
          }
        }
      }
    }
  }

  private static List<Script.SourceLine> linesOf(String file) {
    List<Script.SourceLine> lines = new ArrayList<>();
    for (String text : read(file).lines().toList()) {
      lines.add(new Script.SourceLine(file, lines.size() + 1, LuaConstants.inline(text)));
    }
    return lines;
  }

  static String read(String file) {
    try (InputStream in = requireNonNull(Scripts.class.getResourceAsStream(file), file)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
