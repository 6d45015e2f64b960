package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;

import dev.errand.RunState;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A graph of dependencies as the promises describe it. It knows only what was done to each run, and
 * works every state out afresh from that.
 */
final class DependencyGraph {
  private final Map<String, List<String>> dependencies = new LinkedHashMap<>();

  /** RUNNING, or an ending that the run came to by itself. */
  private final Map<String, RunState> own = new HashMap<>();

  void add(String id, List<String> dependsOn) {
    dependencies.put(id, dependsOn);
  }

  void set(String id, RunState state) {
    own.put(id, state);
  }

  /** The run is to execute again. */
  void reset(String id) {
    own.remove(id);
  }

  List<String> ids() {
    return List.copyOf(dependencies.keySet());
  }

  Map<String, RunState> states() {
    Map<String, RunState> states = new LinkedHashMap<>();
    dependencies.forEach(
        (id, upstream) -> {
          List<RunState> before = upstream.stream().map(states::get).toList();
          RunState derived =
              before.contains(FAILED) || before.contains(CANCELLED)
                  ? CANCELLED
                  : before.stream().allMatch(SUCCEEDED::equals) ? QUEUED : WAITING;
          states.put(id, own.getOrDefault(id, derived));
        });
    return states;
  }

  List<String> in(RunState state) {
    Map<String, RunState> states = states();
    return ids().stream().filter(id -> states.get(id) == state).toList();
  }
}
