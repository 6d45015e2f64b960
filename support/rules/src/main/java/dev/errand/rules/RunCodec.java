package dev.errand.rules;

import static dev.errand.rules.Constants.MAX_INLINE_BYTES;
import static java.util.Objects.requireNonNull;

import dev.errand.internal.StoredOrder;
import dev.errand.spi.RunStore;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes one run. Large parts go to the {@link Overflow}, outside the record, so that
 * a change of state neither reads nor writes them. An instance remembers which parts those are, so
 * write a run with the instance that read it.
 */
public final class RunCodec {
  static final Set<Part> CALL = Set.of(Part.OPTIONS, Part.PAYLOAD);
  static final Set<Part> OUTCOME = Set.of(Part.RESULT, Part.ERRORS);
  static final Set<Part> ALL = Set.of(Part.values());

  /** The placeholder for a part that has not been loaded. It is compared by identity. */
  private static final byte[] NOT_LOADED = new byte[0];

  private static final List<Part> PARTS = List.of(Part.values());

  private final Map<Part, OverflowPart> overflowParts = new EnumMap<>(Part.class);

  /** Makes a codec that knows of no stored parts yet. */
  public RunCodec() {}

  static Set<Part> partsFor(Set<RunStore.Part> wanted) {
    Set<Part> parts = EnumSet.noneOf(Part.class);
    for (RunStore.Part part : wanted) {
      parts.addAll(
          switch (part) {
            case CALL -> CALL;
            case RESULT -> Set.of(Part.RESULT);
            case ERRORS -> Set.of(Part.ERRORS);
            case PROGRESS -> Set.of(Part.PROGRESS);
          });
    }
    return parts;
  }

  /**
   * Reads a run. The parts in the overflow are {@linkplain #missing missing} until they are
   * supplied.
   */
  public RunRecord read(String id, byte[] bytes) {
    RecordReader in = new RecordReader(bytes);
    RunRecord run = new RunRecord(id, in.text(), in.number());
    run.queue = in.text();
    run.priority = in.integer();
    run.state = in.oneOf(StoredOrder.STATES);
    run.attempts = in.integer();
    run.losses = in.integer();
    run.dueAt = in.number();
    run.startedAt = in.number();
    run.endedAt = in.number();
    run.expiresAt = in.number();
    run.keepUntil = in.number();
    run.owner = in.number();
    run.token = in.number();
    run.key = in.textOrNull();
    run.uniqueFor = in.number();
    run.successor = in.textOrNull();
    run.inboxDisposition = in.flag() ? in.oneOf(RecordCodecs.DISPOSITIONS) : null;
    run.gates = in.list(RecordCodecs::readGate);
    run.needsGates = in.flag();
    run.sequence = in.number();
    run.hasTurn = in.flag();
    run.parkedAt = in.flag() ? in.oneOf(run.gates) : null;
    run.dependsOn = in.list(RecordReader::text);
    run.unmet = in.integer();
    run.broken = in.integer();
    run.doomed = in.flag();
    run.dependentCount = in.integer();
    run.parent = in.textOrNull();
    run.group = in.text();
    run.family = in.flag() ? RecordCodecs.readFamily(in) : null;
    run.suspended = in.flag();
    run.reason = in.text();
    for (Part part : PARTS) {
      int size = in.integer();
      if (size > 0) {
        overflowParts.put(part, new OverflowPart(size, NOT_LOADED));
      }
      set(run, part, size > 0 ? NOT_LOADED : in.bytes());
    }
    run.handled = in.hasMore() && in.flag();
    return run;
  }

  /** Writes a run, and updates the parts in the overflow that have changed. */
  public byte[] write(RunRecord run, Overflow overflow) {
    RecordWriter out = new RecordWriter().text(run.task).number(run.submittedAt).text(run.queue);
    out.number(run.priority).number(StoredOrder.STATES.indexOf(run.state));
    out.number(run.attempts).number(run.losses);
    out.number(run.dueAt).number(run.startedAt).number(run.endedAt);
    out.number(run.expiresAt).number(run.keepUntil).number(run.owner).number(run.token);
    out.textOrNull(run.key).number(run.uniqueFor).textOrNull(run.successor);
    writeChoice(out, RecordCodecs.DISPOSITIONS, run.inboxDisposition);
    out.list(run.gates, RecordCodecs::writeGate).flag(run.needsGates);
    out.number(run.sequence).flag(run.hasTurn);
    writeChoice(out, run.gates, run.parkedAt);
    out.list(run.dependsOn, RecordWriter::text)
        .number(run.unmet)
        .number(run.broken)
        .flag(run.doomed);
    out.number(run.dependentCount).textOrNull(run.parent).text(run.group).flag(run.family != null);
    if (run.family != null) {
      RecordCodecs.writeFamily(out, run.family);
    }
    out.flag(run.suspended).text(run.reason);
    for (Part part : PARTS) {
      writePart(out, part, get(run, part), overflow);
    }
    if (run.handled) {
      out.flag(true);
    }
    return out.toBytes();
  }

  /** Deletes the run's parts from the overflow. */
  public void delete(Overflow overflow) {
    overflowParts.forEach((part, stored) -> overflow.replace(part, stored.size, RunRecord.NONE));
  }

  /** Whether any part is in the overflow. */
  public boolean hasOverflow() {
    return !overflowParts.isEmpty();
  }

  /** The size of a part that is in the overflow and has not been loaded, or else 0. */
  public int missing(RunRecord run, Part part) {
    return get(run, part) == NOT_LOADED ? requireNonNull(overflowParts.get(part)).size : 0;
  }

  /** Gives the run a part that was loaded from the overflow. */
  public void supply(RunRecord run, Part part, byte[] value) {
    overflowParts.put(part, new OverflowPart(value.length, value));
    set(run, part, value);
  }

  private void writePart(RecordWriter out, Part part, byte[] value, Overflow overflow) {
    OverflowPart stored = overflowParts.get(part);
    if (stored != null && stored.value == value) {
      out.number(stored.size);
    } else if (value.length > MAX_INLINE_BYTES) {
      overflow.replace(part, stored == null ? 0 : stored.size, value);
      out.number(value.length);
    } else {
      if (stored != null) {
        overflow.replace(part, stored.size, RunRecord.NONE);
      }
      out.number(0).bytes(value);
    }
  }

  private static <T> void writeChoice(RecordWriter out, List<T> values, @Nullable T value) {
    out.flag(value != null);
    if (value != null) {
      out.number(values.indexOf(value));
    }
  }

  private static byte[] get(RunRecord run, Part part) {
    return switch (part) {
      case OPTIONS -> run.options;
      case PAYLOAD -> run.payload;
      case RESULT -> run.result;
      case PROGRESS -> run.progress;
      case ERRORS -> run.errors;
    };
  }

  private static void set(RunRecord run, Part part, byte[] value) {
    switch (part) {
      case OPTIONS -> run.options = value;
      case PAYLOAD -> run.payload = value;
      case RESULT -> run.result = value;
      case PROGRESS -> run.progress = value;
      case ERRORS -> run.errors = value;
    }
  }

  /** The parts of a run that can be large. Their names and order are a stored format. */
  public enum Part {
    OPTIONS,
    PAYLOAD,
    RESULT,
    PROGRESS,
    ERRORS
  }

  /** Where a store keeps the large parts of one run. */
  @FunctionalInterface
  public interface Overflow {
    /**
     * Replaces a part that had {@code oldSize} bytes, or 0 if it is new. An empty value deletes the
     * part.
     */
    void replace(Part part, int oldSize, byte[] value);
  }

  private record OverflowPart(int size, byte[] value) {}
}
