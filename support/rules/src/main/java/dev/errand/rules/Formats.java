package dev.errand.rules;

import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.StepStore;
import java.util.List;

/** The records other than runs, as bytes. The order of each list and of all fields is stored. */
public final class Formats {
  /** The states, by their stored number. */
  public static final List<RunState> STATES =
      List.of(
          RunState.SCHEDULED,
          RunState.WAITING,
          RunState.QUEUED,
          RunState.RUNNING,
          RunState.SUCCEEDED,
          RunState.FAILED,
          RunState.CANCELLED);

  static final List<Disposition> DISPOSITIONS =
      List.of(Disposition.DUPLICATE, Disposition.REPLACED, Disposition.DROPPED);

  private static final List<Gate.Kind> KINDS =
      List.of(
          Gate.Kind.SLOTS,
          Gate.Kind.RATE,
          Gate.Kind.BREAKER,
          Gate.Kind.TURN,
          Gate.Kind.SHARED,
          Gate.Kind.EXCLUSIVE,
          Gate.Kind.DROP,
          Gate.Kind.DEBOUNCE);

  private Formats() {}

  /** Writes the state of a gate. */
  public static byte[] writeGateRecord(GateRecord gate) {
    Packer out = new Packer();
    writeGate(out, gate.spec);
    out.number(gate.held).flag(gate.sole).number(gate.ordered);
    out.number(Double.doubleToLongBits(gate.level)).number(gate.stamp);
    out.number(gate.keepUntil).number(gate.timer).textOrNull(gate.run);
    return out.list(gate.lines, Formats::writeLine).toBytes();
  }

  /** Reads the state of a gate. */
  public static GateRecord readGateRecord(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    GateRecord gate = new GateRecord(readGate(in));
    gate.held = in.count();
    gate.sole = in.flag();
    gate.ordered = in.count();
    gate.level = Double.longBitsToDouble(in.number());
    gate.stamp = in.number();
    gate.keepUntil = in.number();
    gate.timer = in.number();
    gate.run = in.textOrNull();
    gate.lines.addAll(in.list(Formats::readLine));
    return gate;
  }

  /** Writes a session. */
  public static byte[] writeSession(SessionRecord session) {
    return new Packer().list(session.queues, Packer::text).bytes(session.description).toBytes();
  }

  /** Reads a session. */
  public static SessionRecord readSession(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    SessionRecord session = new SessionRecord(in.list(Unpacker::text));
    session.description = in.bytes();
    return session;
  }

  /** Writes a call that is not a run yet. */
  public static byte[] writeCall(NewRun call) {
    Packer out = new Packer().text(call.id()).text(call.task()).text(call.queue());
    out.number(call.priority()).number(call.timing().at()).number(call.timing().delay());
    out.number(call.timing().expiresAfter()).flag(call.key() != null);
    if (call.key() != null) {
      out.text(call.key().value()).flag(call.key().replacing()).number(call.key().uniqueFor());
    }
    out.flag(call.gates() != null);
    if (call.gates() != null) {
      out.list(call.gates(), Formats::writeGate);
    }
    out.bytes(call.options()).bytes(call.payload());
    return out.list(call.dependsOn(), Packer::text).toBytes();
  }

  /** Reads a call. */
  public static NewRun readCall(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    return new NewRun(
        in.text(),
        in.text(),
        in.text(),
        in.count(),
        new NewRun.Timing(in.number(), in.number(), in.number()),
        in.flag() ? new NewRun.Key(in.text(), in.flag(), in.number()) : null,
        in.flag() ? in.list(Formats::readGate) : null,
        in.bytes(),
        in.bytes(),
        in.list(Unpacker::text));
  }

  static void writeGate(Packer out, Gate gate) {
    out.number(KINDS.indexOf(gate.kind())).text(gate.name());
    out.number(gate.count()).number(gate.period()).number(gate.bound());
  }

  static Gate readGate(Unpacker in) {
    return new Gate(in.oneOf(KINDS), in.text(), in.count(), in.number(), in.number());
  }

  static void writeFamily(Packer out, FamilyRecord family) {
    out.number(family.version).number(family.replays).bytes(family.checkpoint);
    out.number(family.groups.size());
    family.groups.forEach(
        (name, tally) ->
            out.text(name).number(tally.total()).number(tally.open()).number(tally.failed()));
  }

  static FamilyRecord readFamily(Unpacker in) {
    FamilyRecord family = new FamilyRecord();
    family.version = in.number();
    family.replays = in.count();
    family.checkpoint = in.bytes();
    for (int left = in.count(); left > 0; left--) {
      family.groups.put(in.text(), new StepStore.Tally(in.count(), in.count(), in.count()));
    }
    return family;
  }

  private static void writeLine(Packer out, GateRecord.Line line) {
    out.text(line.name).text(line.queue).number(line.priority);
    out.number(line.offers).number(line.waiters).number(line.since).number(line.earliest);
    out.text(line.gates);
  }

  private static GateRecord.Line readLine(Unpacker in) {
    GateRecord.Line line = new GateRecord.Line(in.text(), in.text(), in.count());
    line.offers = in.count();
    line.waiters = in.count();
    line.since = in.number();
    line.earliest = in.number();
    line.gates = in.text();
    return line;
  }
}
