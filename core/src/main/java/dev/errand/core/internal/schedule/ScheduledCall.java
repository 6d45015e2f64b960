package dev.errand.core.internal.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.errand.Call;
import dev.errand.Priority;
import dev.errand.admin.TaskInfo;
import dev.errand.core.internal.call.CallConverter;
import dev.errand.core.internal.call.Catalogue;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.internal.Checks;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A call in a form that any worker can submit, with or without its task. Part of a {@link
 * StoredSchedule}. Its parts refuse what could not be submitted, so a damaged one is found when it
 * is read.
 *
 * @param options JSON text, or empty
 * @param payload JSON text, or empty
 */
record ScheduledCall(Envelope envelope, String options, String payload) {
  private static final ObjectReader TREES =
      new JsonMapper().reader(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

  ScheduledCall {
    requireNonNull(envelope, "envelope");
    RunOptions.read(options.getBytes(UTF_8));
    requireNonNull(payload, "payload");
  }

  /**
   * Checks and converts a call, without the backend.
   *
   * @throws IllegalArgumentException if it cannot be stored
   */
  static ScheduledCall of(CallConverter calls, Call<?> call) {
    NewRun run = calls.convert(List.of(call)).get(0);
    boolean typed = call.task().isPresent();
    boolean hasQueue = typed && !CallConverter.needsRoute(call, call.task().orElseThrow());
    NewRun.Key key = run.key();
    List<Gate> gates = run.gates();
    return new ScheduledCall(
        new Envelope(
            call.taskName(),
            hasQueue ? run.queue() : call.options().queue().orElse(null),
            typed
                ? Integer.valueOf(run.priority())
                : call.options().priority().map(Priority::level).orElse(null),
            run.timing().expiresAfter(),
            key == null ? null : new StoredKey(key.value(), key.replacing(), key.uniqueFor()),
            gates == null ? null : gates.stream().map(StoredGate::of).toList()),
        new String(run.options(), UTF_8),
        new String(run.payload(), UTF_8));
  }

  /**
   * The order of a map's entries does not count, because it can differ from one JVM to the next.
   */
  boolean sameAs(ScheduledCall other) {
    return envelope.equals(other.envelope)
        && sameJson(options, other.options)
        && sameJson(payload, other.payload);
  }

  /**
   * The run of one occurrence.
   *
   * @param at its due time
   * @param preventOverlap whether a gate must keep its attempts from overlapping those of the
   *     schedule's other runs. The state of the last run is not enough, as a cancelled run may
   *     still be executing.
   */
  NewRun toRun(Catalogue catalogue, RunOptions.Origin origin, long at, boolean preventOverlap) {
    if (envelope.gates == null || envelope.queue == null) {
      catalogue.refresh(List.of(envelope.task));
    }
    List<Gate> gates = null;
    if (envelope.gates != null) {
      gates = new ArrayList<>(envelope.gates.stream().map(StoredGate::toGate).toList());
      if (preventOverlap) {
        gates.add(new Gate(Gate.Kind.SLOTS, "schedule:" + origin.schedule(), 1, 0, 0));
      }
    }
    TaskInfo route = catalogue.route(envelope.task);
    StoredKey key = envelope.key;
    return new NewRun(
        origin.occurrence(),
        gates == null ? route.name() : envelope.task,
        Objects.requireNonNullElse(envelope.queue, route.queue()),
        Objects.requireNonNullElse(envelope.priority, route.priority().level()),
        new NewRun.Timing(at, 0, envelope.expiresAfter),
        key == null ? null : new NewRun.Key(key.value, key.replacing, key.uniqueFor),
        gates,
        RunOptions.read(options.getBytes(UTF_8)).with(origin).toBytes(),
        payload.getBytes(UTF_8));
  }

  private static boolean sameJson(String one, String other) {
    try {
      return one.equals(other) || TREES.readTree(one).equals(TREES.readTree(other));
    } catch (IOException unreadable) {
      return false;
    }
  }

  /**
   * The call's task, routing, key and gates. A call by name has no gates, and takes a missing queue
   * or priority from the catalogue at each occurrence.
   */
  record Envelope(
      String task,
      @Nullable String queue,
      @Nullable Integer priority,
      long expiresAfter,
      @Nullable StoredKey key,
      @Nullable List<StoredGate> gates) {
    Envelope {
      requireNonNull(task, "task");
      if (priority != null) {
        Checks.between("priority", priority, 0, 9);
      }
      gates = gates == null ? null : List.copyOf(gates);
    }
  }

  record StoredKey(String value, boolean replacing, long uniqueFor) {
    StoredKey {
      requireNonNull(value, "value");
    }
  }

  record StoredGate(Gate.Kind kind, String name, int count, long period, long bound) {
    StoredGate {
      requireNonNull(kind, "kind");
      requireNonNull(name, "name");
      if ((kind == Gate.Kind.RATE || kind == Gate.Kind.DROP) && (count < 1 || period < 1)) {
        throw new IllegalArgumentException("The rate is " + count + " in " + period + " ms.");
      }
    }

    static StoredGate of(Gate gate) {
      return new StoredGate(gate.kind(), gate.name(), gate.count(), gate.period(), gate.bound());
    }

    Gate toGate() {
      return new Gate(kind, name, count, period, bound);
    }
  }
}
