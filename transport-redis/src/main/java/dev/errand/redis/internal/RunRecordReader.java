package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.BackendException;
import dev.errand.spi.Claim;
import dev.errand.spi.StoredRun;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the record of a run, as {@code lib/record.lua} writes it. */
final class RunRecordReader {
  private static final byte[] NONE = new byte[0];
  private static final int LOSSES_BEFORE_QUARANTINE =
      LuaConstants.integer("LOSSES_BEFORE_QUARANTINE");
  private static final int NEEDS_GATES = LuaConstants.integer("NEEDS_GATES");

  // Offsets in a record.
  private static final int STATE = 0;
  private static final int ENDED_AT = 2;
  private static final int TOKEN = 14;
  private static final int STARTED_AT = 20;
  private static final int ATTEMPTS = 26;
  private static final int DUE_AT = 30;
  private static final int GATES = 36;

  // Offsets from `middle`, which is the end of the extra fields.
  private static final int REASON = 0;
  private static final int PRIORITY = 1;
  private static final int LOSSES = 2;
  private static final int FLAGS = 3;
  private static final int SUBMITTED_AT = 4;
  private static final int TASK = 10;

  private final ByteBuffer in;
  private final int middle;
  private final String queue;
  private final String task;
  private final @Nullable String key;
  private final byte[] options;
  private final byte[] payload;

  private RunRecordReader(byte[] record, byte @Nullable [] largeBody) {
    in = ByteBuffer.wrap(record);
    // The gates and the extra fields are for the scripts alone.
    in.position(GATES + Character.BYTES + in.getChar(GATES));
    queue = text();
    part();
    middle = in.position();
    in.position(middle + TASK);
    task = text();
    String stored = text();
    key = stored.isEmpty() ? null : stored;
    ByteBuffer small = part();
    ByteBuffer body =
        largeBody == null || largeBody.length == 0 ? small : ByteBuffer.wrap(largeBody);
    options = take(body, body.hasRemaining() ? body.getInt() : 0);
    payload = take(body, body.remaining());
  }

  /** Takes the three items of a claim from the reply. */
  static Claim claim(Reply reply) {
    String id = reply.text();
    try {
      return claim(id, new RunRecordReader(reply.bytes(), reply.bytesIfAny()));
    } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException e) {
      throw damaged(id, e);
    }
  }

  private static Claim claim(String id, RunRecordReader run) {
    return new Claim(
        id,
        run.time(TOKEN),
        run.task,
        run.queue,
        run.key,
        run.in.getInt(ATTEMPTS),
        run.time(DUE_AT),
        run.in.get(run.middle + LOSSES) >= LOSSES_BEFORE_QUARANTINE,
        (run.in.get(run.middle + FLAGS) & NEEDS_GATES) != 0,
        run.options,
        run.payload);
  }

  /** Reads one run's list from {@code read.lua}. */
  static StoredRun stored(Reply reply) {
    String id = reply.text();
    try {
      return stored(id, reply);
    } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException e) {
      throw damaged(id, e);
    }
  }

  private static StoredRun stored(String id, Reply reply) {
    byte[] record = reply.bytes();
    boolean hasOverflow = reply.hasNext();
    byte[] largeResult = hasOverflow ? reply.bytes() : NONE;
    List<byte[]> errors = hasOverflow ? reply.list().rest(Reply::bytes) : List.of();
    RunRecordReader run = new RunRecordReader(record, hasOverflow ? reply.bytes() : null);

    return new StoredRun(
        id,
        run.task,
        run.queue,
        run.key,
        record[run.middle + PRIORITY],
        Codes.state(record[STATE]),
        run.in.getInt(ATTEMPTS),
        run.time(run.middle + SUBMITTED_AT),
        run.time(DUE_AT),
        run.time(STARTED_AT),
        run.time(ENDED_AT),
        Codes.reason(record[run.middle + REASON]),
        run.options,
        run.payload,
        largeResult.length > 0 ? largeResult : take(run.in, run.in.remaining()),
        errors,
        hasOverflow ? reply.bytes() : NONE);
  }

  private static BackendException damaged(String id, RuntimeException cause) {
    return new BackendException(
        "The stored record of run " + id + " is damaged, or is not one of Errand's.", cause);
  }

  /** A number of 6 bytes. */
  private long time(int at) {
    return in.getLong(at) >>> 16;
  }

  private String text() {
    int length = in.getChar();
    in.position(in.position() + length);
    return new String(in.array(), in.position() - length, length, UTF_8);
  }

  private ByteBuffer part() {
    int length = in.getInt();
    in.position(in.position() + length);
    return in.slice(in.position() - length, length);
  }

  private static byte[] take(ByteBuffer from, int length) {
    Objects.checkFromIndexSize(0, length, from.remaining());
    byte[] bytes = length == 0 ? NONE : new byte[length];
    from.get(bytes);
    return bytes;
  }
}
