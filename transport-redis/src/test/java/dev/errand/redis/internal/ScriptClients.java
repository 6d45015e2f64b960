package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;

/** Small scripts for testing a client. */
final class ScriptClients {
  static final Script COUNT = script("count", "return {redis.call('INCR', KEYS[1])}");
  private static final Script PUBLISH =
      script("publish", "return {redis.call('PUBLISH', KEYS[1], ARGV[1])}");

  private ScriptClients() {}

  static ScriptClient open(String url) {
    return ScriptClient.open(RedisUrl.parse(url));
  }

  static Script script(String name, String source) {
    return new Script(name, List.of(new Script.SourceLine(name + ".lua", 1, source)));
  }

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static List<Object> run(ScriptClient client, Script script, String key, String... args) {
    return client.run(script, bytes(key), Stream.of(args).map(ScriptClients::bytes).toList());
  }

  /** Adds one to the key "n", and gives the sum. */
  static long count(ScriptClient client) {
    return (Long) run(client, COUNT, "n").get(0);
  }

  /** Gives the number of connections that heard the message. */
  static long publish(ScriptClient client, String channel, String message) {
    return (Long) run(client, PUBLISH, channel, message).get(0);
  }
}
