package dev.errand.rules;

import dev.errand.Disposition;
import dev.errand.internal.StoredOrder;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.StepStore;
import java.util.List;

/**
 * Encodes and decodes the records other than runs. The order of the fields, and of the enum
 * constants in each list here, is part of the stored format.
 */
public final class RecordCodecs {

  static final List<Disposition> DISPOSITIONS =
      List.of(Disposition.DUPLICATE, Disposition.REPLACED, Disposition.DROPPED);

  private RecordCodecs() {}

  /** Writes the state of a gate. */
  public static byte[] writeGateRecord(GateRecord gate) {
    RecordWriter out = new RecordWriter();
    writeGate(out, gate.spec);
    out.number(gate.held).flag(gate.heldExclusively).number(gate.ordered);
    out.number(Double.doubleToLongBits(gate.level)).number(gate.updatedAt);
    out.number(gate.keepUntil).number(gate.timer).textOrNull(gate.run);
    return out.list(gate.waitQueues, RecordCodecs::writeWaitQueue).toBytes();
  }

  /** Reads the state of a gate. */
  public static GateRecord readGateRecord(byte[] bytes) {
    RecordReader in = new RecordReader(bytes);
    GateRecord gate = new GateRecord(readGate(in));
    gate.held = in.integer();
    gate.heldExclusively = in.flag();
    gate.ordered = in.integer();
    gate.level = Double.longBitsToDouble(in.number());
    gate.updatedAt = in.number();
    gate.keepUntil = in.number();
    gate.timer = in.number();
    gate.run = in.textOrNull();
    gate.waitQueues.addAll(in.list(RecordCodecs::readWaitQueue));
    return gate;
  }

  /** Writes a session. */
  public static byte[] writeSession(SessionRecord session) {
    return new RecordWriter()
        .list(session.queues, RecordWriter::text)
        .bytes(session.description)
        .toBytes();
  }

  /** Reads a session. */
  public static SessionRecord readSession(byte[] bytes) {
    RecordReader in = new RecordReader(bytes);
    SessionRecord session = new SessionRecord(in.list(RecordReader::text));
    session.description = in.bytes();
    return session;
  }

  /** Writes a call that is not a run yet. */
  public static byte[] writeCall(NewRun call) {
    RecordWriter out = new RecordWriter().text(call.id()).text(call.task()).text(call.queue());
    out.number(call.priority()).number(call.timing().at()).number(call.timing().delay());
    out.number(call.timing().expiresAfter()).flag(call.key() != null);
    if (call.key() != null) {
      out.text(call.key().value()).flag(call.key().replacing()).number(call.key().uniqueFor());
    }
    out.flag(call.gates() != null);
    if (call.gates() != null) {
      out.list(call.gates(), RecordCodecs::writeGate);
    }
    out.bytes(call.options()).bytes(call.payload());
    return out.list(call.dependsOn(), RecordWriter::text).toBytes();
  }

  /** Reads a call. */
  public static NewRun readCall(byte[] bytes) {
    RecordReader in = new RecordReader(bytes);
    return new NewRun(
        in.text(),
        in.text(),
        in.text(),
        in.integer(),
        new NewRun.Timing(in.number(), in.number(), in.number()),
        in.flag() ? new NewRun.Key(in.text(), in.flag(), in.number()) : null,
        in.flag() ? in.list(RecordCodecs::readGate) : null,
        in.bytes(),
        in.bytes(),
        in.list(RecordReader::text));
  }

  static void writeGate(RecordWriter out, Gate gate) {
    out.number(StoredOrder.GATE_KINDS.indexOf(gate.kind())).text(gate.name());
    out.number(gate.count()).number(gate.period()).number(gate.bound());
  }

  static Gate readGate(RecordReader in) {
    return new Gate(
        in.oneOf(StoredOrder.GATE_KINDS), in.text(), in.integer(), in.number(), in.number());
  }

  static void writeFamily(RecordWriter out, FamilyRecord family) {
    out.number(family.version).number(family.replays).bytes(family.checkpoint);
    out.number(family.groups.size());
    family.groups.forEach(
        (name, tally) ->
            out.text(name).number(tally.total()).number(tally.open()).number(tally.failed()));
  }

  static FamilyRecord readFamily(RecordReader in) {
    FamilyRecord family = new FamilyRecord();
    family.version = in.number();
    family.replays = in.integer();
    family.checkpoint = in.bytes();
    for (int left = in.integer(); left > 0; left--) {
      family.groups.put(in.text(), new StepStore.Tally(in.integer(), in.integer(), in.integer()));
    }
    return family;
  }

  private static void writeWaitQueue(RecordWriter out, GateRecord.WaitQueue waitQueue) {
    out.text(waitQueue.name).text(waitQueue.queue).number(waitQueue.priority);
    out.number(waitQueue.reserved)
        .number(waitQueue.waiters)
        .number(waitQueue.since)
        .number(waitQueue.earliest);
    out.text(waitQueue.gates);
  }

  private static GateRecord.WaitQueue readWaitQueue(RecordReader in) {
    GateRecord.WaitQueue waitQueue = new GateRecord.WaitQueue(in.text(), in.text(), in.integer());
    waitQueue.reserved = in.integer();
    waitQueue.waiters = in.integer();
    waitQueue.since = in.number();
    waitQueue.earliest = in.number();
    waitQueue.gates = in.text();
    return waitQueue;
  }
}
