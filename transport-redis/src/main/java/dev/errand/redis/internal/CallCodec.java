package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.Disposition;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes calls and reads their receipts, as {@code lib/run-rules.lua} has them. */
final class CallCodec {
  private static final int MAX_RUNS = 1000;
  private static final int MAX_BYTES = 4 << 20;
  private static final int MAX_DEPENDENCIES = 2000;

  private static final byte[] NO_GATES = new byte[0];

  private CallCodec() {}

  /** Splits the calls into batches that are each small enough for one script. */
  static List<List<NewRun>> batches(List<NewRun> runs) {
    List<List<NewRun>> batches = new ArrayList<>();
    int from = 0;
    long bytes = 0;
    int dependencies = 0;
    for (int i = 0; i < runs.size(); i++) {
      bytes += size(runs.get(i));
      dependencies += runs.get(i).dependsOn().size();
      if (i + 1 - from == MAX_RUNS
          || bytes >= MAX_BYTES
          || dependencies >= MAX_DEPENDENCIES
          || i + 1 == runs.size()) {
        batches.add(runs.subList(from, i + 1));
        from = i + 1;
        bytes = 0;
        dependencies = 0;
      }
    }
    return batches;
  }

  /** About how many bytes a run takes in a request. */
  static int size(NewRun run) {
    return 80 + run.payload().length + run.options().length + 27 * run.dependsOn().size();
  }

  static RequestWriter write(RequestWriter writer, List<NewRun> runs) {
    writer.list(runs.size());
    for (NewRun run : runs) {
      NewRun.Key key = run.key();
      boolean plain =
          key == null && run.dependsOn().isEmpty() && run.timing().equals(NewRun.Timing.NOW);
      writer
          .list(plain ? 6 : 13)
          .text(run.id())
          .text(run.task())
          .text(run.queue())
          .number(run.priority());
      writer
          .joined(run.options(), run.payload())
          .bytes(run.gates() == null ? null : gates(run.gates()));
      if (!plain) {
        writer
            .number(run.timing().at())
            .number(run.timing().delay())
            .number(run.timing().expiresAfter());
        writer
            .text(key == null ? null : key.value())
            .flag(key != null && key.replacing())
            .number(key == null ? 0 : key.uniqueFor());
        if (run.dependsOn().isEmpty()) {
          writer.flag(false);
        } else {
          writer.texts(run.dependsOn());
        }
      }
    }
    return writer;
  }

  /** Encodes gates in the layout {@code GateRecord.SPEC} of {@code lib/gate-record.lua}. */
  static byte[] gates(List<Gate> gates) {
    if (gates.isEmpty()) {
      return NO_GATES;
    }
    ByteBuffer out =
        ByteBuffer.allocate(gates.stream().mapToInt(gate -> 19 + 3 * gate.name().length()).sum());
    for (Gate gate : gates) {
      byte[] name = gate.name().getBytes(UTF_8);
      out.put((byte) Codes.of(gate.kind())).putInt(gate.count());
      putSixBytes(out, gate.period());
      putSixBytes(out, gate.bound());
      out.putChar((char) name.length).put(name);
    }
    if (out.position() > Character.MAX_VALUE) {
      throw new IllegalArgumentException(
          "A run has too many limits for Redis: their names take over 64 KiB.");
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  private static void putSixBytes(ByteBuffer out, long value) {
    long bounded = Math.min(value, (1L << 48) - 1);
    out.putChar((char) (bounded >>> 32)).putInt((int) bounded);
  }

  static List<Receipt> receipts(byte[] letters, List<NewRun> runs) {
    List<Receipt> receipts = new ArrayList<>(runs.size());
    int at = 0;
    while (at < letters.length) {
      Disposition disposition =
          switch (letters[at++]) {
            case 'A' -> Disposition.ACCEPTED;
            case 'D' -> Disposition.DUPLICATE;
            case 'R' -> Disposition.REPLACED;
            default -> Disposition.DROPPED;
          };
      if (disposition == Disposition.DUPLICATE || disposition == Disposition.REPLACED) {
        receipts.add(
            new Receipt(new String(letters, at, Reply.ID_LENGTH, ISO_8859_1), disposition));
        at += Reply.ID_LENGTH;
      } else {
        receipts.add(new Receipt(runs.get(receipts.size()).id(), disposition));
      }
    }
    return receipts;
  }
}
