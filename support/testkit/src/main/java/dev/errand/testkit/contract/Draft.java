package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.bytes;

import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Builds a {@link NewRun}: a plain one, but for what the test sets. */
final class Draft {
  static final String TASK = "task";
  static final String QUEUE = "queue";

  private final String id;
  private String task = TASK;
  private String queue = QUEUE;
  private int priority = 5;
  private long at;
  private long delay;
  private long expiresAfter;
  private @Nullable String key;
  private boolean replacing;
  private long uniqueFor;
  private @Nullable List<Gate> gates = List.of();
  private List<String> dependsOn = List.of();
  private byte[] options = {};
  private byte[] payload = bytes("payload");

  /** The ids sort as the numbers do. */
  Draft(int number) {
    this.id = String.format(Locale.ROOT, "%026d", number);
  }

  String id() {
    return id;
  }

  Draft task(String newTask) {
    task = newTask;
    return this;
  }

  Draft queue(String newQueue) {
    queue = newQueue;
    return this;
  }

  Draft priority(int newPriority) {
    priority = newPriority;
    return this;
  }

  Draft at(long newAt) {
    at = newAt;
    return this;
  }

  Draft delay(long newDelay) {
    delay = newDelay;
    return this;
  }

  Draft expiresAfter(long newExpiresAfter) {
    expiresAfter = newExpiresAfter;
    return this;
  }

  Draft key(String newKey) {
    key = newKey;
    return this;
  }

  Draft uniqueFor(long newUniqueFor) {
    uniqueFor = newUniqueFor;
    return this;
  }

  Draft replacing() {
    this.replacing = true;
    return this;
  }

  Draft gates(Gate... newGates) {
    gates = List.of(newGates);
    return this;
  }

  /** As a client without the task submits it. */
  Draft gatesUnknown() {
    this.gates = null;
    return this;
  }

  Draft dependsOn(String... ids) {
    this.dependsOn = List.of(ids);
    return this;
  }

  Draft options(String newOptions) {
    options = bytes(newOptions);
    return this;
  }

  Draft payload(String newPayload) {
    return payload(bytes(newPayload));
  }

  Draft payload(byte[] newPayload) {
    payload = newPayload;
    return this;
  }

  NewRun build() {
    return new NewRun(
        id,
        task,
        queue,
        priority,
        new NewRun.Timing(at, delay, expiresAfter),
        key == null ? null : new NewRun.Key(key, replacing, uniqueFor),
        gates,
        options,
        payload,
        dependsOn);
  }
}
