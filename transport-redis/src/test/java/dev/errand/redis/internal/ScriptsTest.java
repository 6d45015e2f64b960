package dev.errand.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@NeedsServer
class ScriptsTest {
  @AutoClose private static final RedisProcess REDIS = RedisProcess.start();

  @Test
  void errorInAnIncludedFileNamesThatFileAndLine() {
    REDIS.call("SET", "errand:{included}:keys", "not a hash");

    try (TaskStore store = open("included")) {
      assertThatThrownBy(() -> store.runs().find("task", "key"))
          .isInstanceOf(BackendException.class)
          .hasMessageContainingAll("WRONGTYPE", position("lib/keys.lua", "call('HGET', NEWEST"))
          .hasMessageNotContaining("user_script");
    }
  }

  @Test
  void errorAfterTheIncludesNamesTheScriptsOwnLine() {
    REDIS.call("SET", "errand:{own}:documents:c", "not a hash");

    try (TaskStore store = open("own")) {
      assertThatThrownBy(() -> store.documents().get("c", "name"))
          .hasMessageContaining(position("document-read.lua", "call('HGET', key"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"return {nil + 1}", "return }"})
  void runtimeAndSyntaxErrorsOfLuaAreMapped(String broken) {
    Script script =
        new Script(
            "broken",
            List.of(
                new Script.SourceLine("a.lua", 7, "local unused = 1"),
                new Script.SourceLine("lib/b.lua", 40, broken)));

    try (ScriptClient client = ScriptClients.open(REDIS.url())) {
      assertThatThrownBy(() -> ScriptClients.run(client, script, "k"))
          .hasMessageContaining("lib/b.lua:40:")
          .hasMessageNotContaining("user_script");
    }
  }

  @Test
  void positionOutsideTheScriptIsLeftAsItIs() {
    assertThat(ScriptClients.COUNT.withSourceLines("user_script:0 user_script:1 user_script:2"))
        .isEqualTo("user_script:0 count.lua:1 user_script:2");
  }

  @Test
  void constantsAreInlinedInCodeOnly() {
    assertThat(
            LuaConstants.inline(
                "f(QUEUED, x..NORMAL_LANE, t.QUEUED, QUEUED_AT, 'QUEUED') -- QUEUED"))
        .isEqualTo("f(3, x..'t', t.QUEUED, QUEUED_AT, 'QUEUED') -- QUEUED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"local A = 2 * 3", "local A, B = 1", "local A, A = 1, 2", "A = 1"})
  void constantThatCannotBeInlinedIsRefused(String line) {
    assertThatThrownBy(() -> LuaConstants.parse(line))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageEndingWith(line);
  }

  private static TaskStore open(String namespace) {
    return new RedisProvider()
        .backend(REDIS.url())
        .open(new StoreSettings(namespace, 1000, 1000, Optional.empty()));
  }

  /** The first line of the file that has the code, as it ends a message. */
  private static String position(String file, String code) {
    long before = Scripts.read(file).lines().takeWhile(line -> !line.contains(code)).count();
    return " " + file + ":" + (before + 1) + ".";
  }
}
