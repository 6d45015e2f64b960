package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.bytes;

import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Builds a {@link NewRun}: with defaults for all that the test does not set. */
final class RunBuilder {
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
  RunBuilder(int number) {
    this.id = String.format(Locale.ROOT, "%026d", number);
  }

  String id() {
    return id;
  }

  RunBuilder task(String newTask) {
    task = newTask;
    return this;
  }

  RunBuilder queue(String newQueue) {
    queue = newQueue;
    return this;
  }

  RunBuilder priority(int newPriority) {
    priority = newPriority;
    return this;
  }

  RunBuilder at(long newAt) {
    at = newAt;
    return this;
  }

  RunBuilder delay(long newDelay) {
    delay = newDelay;
    return this;
  }

  RunBuilder expiresAfter(long newExpiresAfter) {
    expiresAfter = newExpiresAfter;
    return this;
  }

  RunBuilder key(String newKey) {
    key = newKey;
    return this;
  }

  RunBuilder uniqueFor(long newUniqueFor) {
    uniqueFor = newUniqueFor;
    return this;
  }

  RunBuilder replacing() {
    this.replacing = true;
    return this;
  }

  RunBuilder gates(Gate... newGates) {
    gates = List.of(newGates);
    return this;
  }

  /** As a client without the task submits it. */
  RunBuilder gatesUnknown() {
    this.gates = null;
    return this;
  }

  RunBuilder dependsOn(String... ids) {
    this.dependsOn = List.of(ids);
    return this;
  }

  RunBuilder options(String newOptions) {
    options = bytes(newOptions);
    return this;
  }

  RunBuilder payload(String newPayload) {
    return payload(bytes(newPayload));
  }

  RunBuilder payload(byte[] newPayload) {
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
