package dev.errand.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.internal.StoredOrder;
import dev.errand.spi.Change;
import dev.errand.spi.Gate;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.Portion;
import dev.errand.spi.Settlement;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The rules exist in Java and in Lua. This checks that both use the same numbers. */
class RulesConstantsTest {
  @Test
  void bothHaveTheSameConstantsWithTheSameValues() throws Exception {
    Map<String, String> java = new HashMap<>();
    for (Field field : Class.forName("dev.errand.rules.Constants").getDeclaredFields()) {
      if (!field.isSynthetic()) {
        Object value = read(field, null);
        java.put(field.getName(), value instanceof String ? "'" + value + "'" : value.toString());
      }
    }
    String lua = Scripts.read("lib/constants.lua");

    assertThat(LuaConstants.parse(lua.substring(0, lua.indexOf("-- 2. "))))
        .isNotEmpty()
        .containsExactlyInAnyOrderEntriesOf(java);
  }

  @Test
  void boundsAreThoseOfTheSpi() {
    assertThat(LuaConstants.integer("PORTION_BYTES")).isEqualTo(Portion.BYTES);
    assertThat(LuaConstants.integer("MAX_EXAMINED")).isEqualTo(InspectionStore.MOST_EXAMINED);
    assertThat(LuaConstants.integer("MAX_NAMED")).isEqualTo(InspectionStore.MOST_NAMED);
    assertThat(LuaConstants.integer("ANY_TOKEN")).isEqualTo(Settlement.ANY_TOKEN);
  }

  /** Lua counts from 1, and the Java records from 0. */
  @Test
  void statesAndGateKindsHaveTheSameOrder() {
    for (RunState state : RunState.values()) {
      assertThat(LuaConstants.integer(state.name()))
          .as(state.name())
          .isEqualTo(Codes.of(state))
          .isEqualTo(StoredOrder.STATES.indexOf(state) + 1);
    }
    for (Gate.Kind kind : Gate.Kind.values()) {
      assertThat(LuaConstants.integer(kind.name()))
          .as(kind.name())
          .isEqualTo(Codes.of(kind))
          .isEqualTo(StoredOrder.GATE_KINDS.indexOf(kind) + 1);
    }
  }

  @Test
  void verdictsHaveTheSameScores() throws Exception {
    Class<?> type = Class.forName("dev.errand.rules.Dependencies$Verdict");
    for (Object verdict : type.getEnumConstants()) {
      assertThat(LuaConstants.integer(verdict.toString()))
          .as(verdict.toString())
          .isEqualTo(read(type.getDeclaredField("score"), verdict));
    }
  }

  @Test
  void changesAndReasonsAreReadAsTheScriptsNameThem() {
    for (Change change : Change.values()) {
      assertThat(Codes.change(LuaConstants.integer(change.name()))).isEqualTo(change);
    }
    assertThat(LuaConstants.VALUES.keySet())
        .filteredOn(name -> name.startsWith("REASON_"))
        .isNotEmpty()
        .allSatisfy(
            name ->
                assertThat("REASON_" + Codes.reason(LuaConstants.integer(name)))
                    .isEqualTo(name.replace("NONE", "")));
  }

  private static Object read(Field field, Object owner) throws IllegalAccessException {
    field.setAccessible(true);
    return field.get(owner);
  }
}
