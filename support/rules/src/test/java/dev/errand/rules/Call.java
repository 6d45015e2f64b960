package dev.errand.rules;

import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Builds a call of the task "task" on the queue "q". */
final class Call {
  private final String id;
  private String task = "task";
  private int priority = 5;
  private long delay;
  private long expiresAfter;
  private NewRun.Key key;
  private List<Gate> gates = List.of();
  private byte[] payload = {};
  private List<String> dependsOn = List.of();

  private Call(String id) {
    this.id = id;
  }

  static Call call(String id) {
    return new Call(id);
  }

  /** Calls whose ids sort in the order of the array. */
  static Call[] calls(int count, UnaryOperator<Call> options) {
    return IntStream.range(0, count)
        .mapToObj(i -> options.apply(call("run" + (10_000 + i))))
        .toArray(Call[]::new);
  }

  Call task(String name) {
    task = name;
    return this;
  }

  Call priority(int value) {
    priority = value;
    return this;
  }

  Call delay(long millis) {
    delay = millis;
    return this;
  }

  Call expiresAfter(long millis) {
    expiresAfter = millis;
    return this;
  }

  Call uniqueFor(long millis) {
    key = new NewRun.Key("key", false, millis);
    return this;
  }

  Call replacing() {
    key = new NewRun.Key("key", true, 0);
    return this;
  }

  Call gates(Gate... specs) {
    gates = List.of(specs);
    return this;
  }

  Call payload(byte[] bytes) {
    payload = bytes;
    return this;
  }

  Call after(String... ids) {
    dependsOn = List.of(ids);
    return this;
  }

  NewRun build() {
    return new NewRun(
        id,
        task,
        "q",
        priority,
        new NewRun.Timing(0, delay, expiresAfter),
        key,
        gates,
        new byte[0],
        payload,
        dependsOn);
  }
}
