package dev.errand.testkit.contract;

import static java.util.Objects.requireNonNull;

import dev.errand.workflow.Flow;
import dev.errand.workflow.Step;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Wires a random workflow, and works out beside it what a run of it must give and execute. Every
 * step that executes gets a payload of its own, and gives a hash of that.
 */
final class RandomWorkflow {
  /** The start of the payloads at which the task must always throw. */
  static final String HOPELESS = "hopeless ";

  private static final int DEEPEST = 2;

  private final Flow flow;
  private final Random random;
  private final int depth;
  private int count;

  private RandomWorkflow(Flow flow, long seed, int depth) {
    this.flow = flow;
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.depth = depth;
  }

  /** A workflow and its oracle. */
  record Drawn(Workflow<String, String> workflow, Oracle oracle) {}

  /** Gives the value for a payload, and notes the payloads of the steps that must succeed. */
  @FunctionalInterface
  interface Oracle {
    String value(String payload, Set<String> executed);
  }

  private record Value(Step<String> step, Oracle oracle) {}

  static Drawn draw(long seed) {
    return draw("flow", seed, 0);
  }

  static String resultOf(String payload) {
    return Integer.toHexString(payload.hashCode());
  }

  private static Drawn draw(String name, long seed, int depth) {
    AtomicReference<Oracle> oracle = new AtomicReference<>();
    Workflow<String, String> workflow =
        FlowGroup.workflow(
            name,
            (inner, input) -> {
              Value payload = new Value(input, (given, executed) -> given);
              Value result =
                  new RandomWorkflow(inner, seed, depth).block(name, List.of(payload), depth);
              oracle.set(result.oracle);
              return result.step;
            });
    return new Drawn(workflow, requireNonNull(oracle.get()));
  }

  /** Adds some steps, of which the last gives the value. */
  private Value block(String prefix, List<Value> visible, int level) {
    List<Value> values = new ArrayList<>(visible);
    for (int i = random.nextInt(3) + (level == 0 ? 4 : 1); i > 0; i--) {
      values.add(next(prefix + "." + count++, values, level));
    }
    List<Value> added = List.copyOf(values.subList(visible.size(), values.size()));
    Value last = added.get(added.size() - 1);
    return new Value(
        last.step,
        (payload, executed) -> {
          added.forEach(value -> value.oracle.value(payload, executed));
          return last.oracle.value(payload, executed);
        });
  }

  private Value next(String name, List<Value> visible, int level) {
    Value first = visible.get(random.nextInt(visible.size()));
    Value second = visible.get(random.nextInt(visible.size()));
    Value input =
        new Value(
            flow.combine(first.step, second.step, (a, b) -> name + " " + a + " " + b),
            (payload, executed) ->
                name
                    + " "
                    + first.oracle.value(payload, executed)
                    + " "
                    + second.oracle.value(payload, executed));
    return switch (random.nextInt(level < DEEPEST ? 8 : 4)) {
      case 0 -> forEach(name, input);
      case 1 -> new Value(flow.sleep(name, Duration.ofMillis(1), first.step), first.oracle);
      case 4 -> branch(name, input, visible, level);
      case 5 -> fallback(name, input, visible, level);
      case 6 -> nested(name, input);
      default ->
          new Value(
              flow.run(name, FlowGroup.TERM, input.step),
              (payload, executed) -> execute(input.oracle.value(payload, executed), executed));
    };
  }

  private Value forEach(String name, Value input) {
    List<String> suffixes = EngineGroup.numbers(random.nextInt(4));
    Function<String, List<String>> items =
        value -> suffixes.stream().map(suffix -> value + " " + suffix).toList();
    return new Value(
        flow.forEach(name, FlowGroup.TERM, input.step.map(items), 1 + random.nextInt(3))
            .map(List::toString),
        (payload, executed) ->
            items.apply(input.oracle.value(payload, executed)).stream()
                .map(item -> execute(item, executed))
                .toList()
                .toString());
  }

  private Value branch(String name, Value input, List<Value> visible, int level) {
    List<Value> sides = new ArrayList<>();
    Supplier<Step<? extends String>> side =
        () -> {
          sides.add(block(name, visible, level + 1));
          return sides.get(sides.size() - 1).step;
        };
    return new Value(
        flow.branch(name, input.step.map(value -> value.hashCode() % 2 == 0), side, side),
        (payload, executed) ->
            sides
                .get(input.oracle.value(payload, executed).hashCode() % 2 == 0 ? 0 : 1)
                .oracle
                .value(payload, executed));
  }

  private Value fallback(String name, Value input, List<Value> visible, int level) {
    List<Value> path = new ArrayList<>();
    Step<String> step =
        flow.run(name, FlowGroup.TERM, input.step.map(value -> HOPELESS + value))
            .fallback(
                failure -> {
                  path.add(block(name, visible, level + 1));
                  return path.get(0).step;
                });
    return new Value(step, path.get(0).oracle);
  }

  private Value nested(String name, Value input) {
    Drawn inner = draw(name, random.nextLong(), depth + 1);
    return new Value(
        flow.run(name, inner.workflow, input.step),
        (payload, executed) -> inner.oracle.value(input.oracle.value(payload, executed), executed));
  }

  private static String execute(String payload, Set<String> executed) {
    executed.add(payload);
    return resultOf(payload);
  }
}
