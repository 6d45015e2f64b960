package dev.errand.core.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.spi.Claim;
import dev.errand.spi.DeadLetterStore.Position;
import dev.errand.spi.NewRun;
import dev.errand.spi.StoredRun;
import dev.errand.spi.Transport.Message;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * A run with all of its state, as one message. The body is {@code ERND}, a byte for the format
 * version, and the fields in the order of {@link #toBytes}. Not thread-safe.
 */
final class Envelope {
  static final int FORMAT = 1;

  /** The task of a dead letter whose payload is a whole message that could not be read. */
  static final String UNREADABLE = "(unreadable)";

  private static final int MAGIC = 0x45524E44;
  private static final int MAX_ERRORS = 10;
  private static final int QUARANTINE_AFTER = 2;
  private static final int DEAD_AFTER = 5;
  private static final byte[] NONE = {};

  final String id;
  final String task;
  final String queue;
  final int priority;
  final int payloadSize;

  long submittedAt;
  long dueAt;
  long startedAt;
  long endedAt;

  /** The time from which the run may no longer start, or 0. */
  long expiresAt;

  /** The time since which the run has reached only workers that do not know its task, or 0. */
  long unknownSince;

  int attempts;
  int lostWorkers;

  /**
   * Whether the message arrives before the run is due, because the delay exceeds {@link
   * Message#LONGEST_DELAY}.
   */
  boolean early;

  String reason = "";

  /** The errors that were added since the message was read. */
  private final List<byte[]> newErrors = new ArrayList<>(0);

  private Supplier<Contents> contents;

  private Envelope(String id, String task, String queue, int priority, Contents read) {
    this.id = id;
    this.task = task;
    this.queue = queue;
    this.priority = priority;
    this.payloadSize = read.payload.length;
    this.contents = () -> read;
  }

  static Envelope of(NewRun run, long now) {
    Envelope envelope =
        new Envelope(
            run.id(),
            run.task(),
            run.queue(),
            run.priority(),
            new Contents(run.options(), run.payload(), List.of()));
    NewRun.Timing timing = run.timing();
    envelope.submittedAt = now;
    envelope.dueAt = (timing.at() == 0 ? now : timing.at()) + timing.delay();
    envelope.expiresAt = timing.expiresAfter() == 0 ? 0 : envelope.dueAt + timing.expiresAfter();
    return envelope;
  }

  /**
   * Decodes a message. One that cannot be decoded becomes a dead letter whose payload is the whole
   * message.
   */
  static Envelope read(byte[] body, String queue, int priority) {
    String problem = "The message is not one of Errand's, or is damaged.";
    try {
      ByteBuffer in = ByteBuffer.wrap(body);
      int format = in.getInt() == MAGIC ? Byte.toUnsignedInt(in.get()) : 0;
      if (format == FORMAT) {
        return fields(in);
      } else if (format > FORMAT) {
        problem =
            "The message has format %s, and this Errand reads format %s. Upgrade it, then replay."
                .formatted(format, FORMAT);
      }
    } catch (BufferUnderflowException | IllegalArgumentException e) {
      problem = "The message is cut short or damaged.";
    }
    // Hexadecimal digits are valid in an id, and the same bytes always get the same id.
    String id = Hashing.sha256().hashBytes(body).toString().substring(0, 26);
    Contents whole = new Contents(NONE, body, List.of(error(problem)));
    Envelope envelope =
        new Envelope(id.toUpperCase(Locale.ROOT), UNREADABLE, queue, priority, whole);
    envelope.reason = FailureReason.UNREADABLE_PAYLOAD.name();
    return envelope;
  }

  /** Whether this only wraps a message that could not be decoded. */
  boolean isUnreadable() {
    return task.equals(UNREADABLE) && !reason.isEmpty();
  }

  /**
   * Drops the options, payload and errors from memory. They are decoded from the message again when
   * needed.
   */
  void readContentsFrom(Supplier<byte[]> message) {
    contents = () -> read(message.get(), queue, priority).contents.get();
  }

  byte[] payload() {
    return contents.get().payload;
  }

  void addError(byte[] error) {
    newErrors.add(error);
  }

  /**
   * Counts the times that the message went back to the broker as lost workers. A worker that hands
   * a run back sends a new message, so a return means that a connection broke. In an ordinary
   * broker queue, though, the run may only have been prefetched or in flight. So those returns can
   * quarantine a run, but never make it a dead letter.
   */
  void countReturns(int returns, boolean inQuarantineQueue) {
    long counted =
        Math.min((long) lostWorkers + returns, inQuarantineQueue ? DEAD_AFTER : QUARANTINE_AFTER);
    lostWorkers = Math.max(lostWorkers, (int) counted);
  }

  boolean isQuarantined() {
    return lostWorkers >= QUARANTINE_AFTER;
  }

  boolean hasLostTooMany() {
    return lostWorkers >= DEAD_AFTER;
  }

  /** The broker queue that brings the run to a worker after a delay. */
  String brokerQueueAfter(long delay) {
    return delay <= 0 && isQuarantined()
        ? BrokerNames.quarantineQueue(queue)
        : BrokerNames.priorityQueue(queue, priority);
  }

  /** The message that brings the run to a worker after a delay. */
  Message toMessage(long delay) {
    early = delay > Message.LONGEST_DELAY;
    return new Message(
        brokerQueueAfter(delay), Math.max(0, Math.min(delay, Message.LONGEST_DELAY)), toBytes());
  }

  Claim toClaim(long token) {
    Contents all = contents.get();
    return new Claim(
        id,
        token,
        task,
        queue,
        null,
        attempts + 1,
        dueAt,
        isQuarantined(),
        false,
        all.options,
        all.payload);
  }

  /** The run's position among the dead letters. */
  Position position() {
    return new Position(endedAt == 0 ? dueAt : endedAt, id);
  }

  /**
   * The run as a dead letter. An empty reason means that the broker moved it there, at its delivery
   * limit.
   */
  StoredRun toDeadLetter(boolean withCall) {
    Contents all = contents.get();
    return new StoredRun(
        id,
        task,
        queue,
        null,
        priority,
        RunState.FAILED,
        attempts,
        submittedAt,
        dueAt,
        startedAt,
        position().endedAt(),
        reason.isEmpty() ? FailureReason.WORKERS_LOST.name() : reason,
        withCall ? all.options : NONE,
        withCall ? all.payload : NONE,
        NONE,
        errors(all),
        NONE);
  }

  byte[] toBytes() {
    Contents all = contents.get();
    List<byte[]> parts = new ArrayList<>();
    for (String text : List.of(id, task, queue)) {
      parts.add(text.getBytes(UTF_8));
    }
    parts.add(all.options);
    parts.add(all.payload);
    parts.add(reason.getBytes(UTF_8));
    parts.addAll(errors(all));
    int size = Integer.BYTES + 3 + 6 * Long.BYTES + 2 * Integer.BYTES;
    for (byte[] part : parts) {
      size += Integer.BYTES + part.length;
    }
    ByteBuffer out = ByteBuffer.allocate(size);
    out.putInt(MAGIC).put((byte) FORMAT).put((byte) priority).put((byte) (early ? 1 : 0));
    out.putLong(submittedAt).putLong(dueAt).putLong(startedAt).putLong(endedAt);
    out.putLong(expiresAt).putLong(unknownSince).putInt(attempts).putInt(lostWorkers);
    parts.forEach(part -> out.putInt(part.length).put(part));
    return out.array();
  }

  private List<byte[]> errors(Contents all) {
    List<byte[]> errors = new ArrayList<>(all.errors);
    errors.addAll(newErrors);
    return List.copyOf(errors.subList(Math.max(0, errors.size() - MAX_ERRORS), errors.size()));
  }

  private static Envelope fields(ByteBuffer in) {
    int priority = in.get();
    if (priority < 0 || priority >= BrokerNames.PRIORITIES) {
      throw new IllegalArgumentException("No such priority.");
    }
    boolean early = in.get() == 1;
    long[] times = new long[6];
    for (int i = 0; i < times.length; i++) {
      times[i] = in.getLong();
    }
    int attempts = in.getInt();
    int lostWorkers = in.getInt();
    if (attempts < 0 || attempts == Integer.MAX_VALUE || lostWorkers < 0) {
      throw new IllegalArgumentException("No such count.");
    }
    List<byte[]> errors = new ArrayList<>(0);
    Envelope envelope =
        new Envelope(
            text(in), text(in), text(in), priority, new Contents(part(in), part(in), errors));
    envelope.early = early;
    envelope.submittedAt = times[0];
    envelope.dueAt = times[1];
    envelope.startedAt = times[2];
    envelope.endedAt = times[3];
    envelope.expiresAt = times[4];
    envelope.unknownSince = times[5];
    envelope.attempts = attempts;
    envelope.lostWorkers = lostWorkers;
    envelope.reason = text(in);
    while (in.hasRemaining()) {
      if (errors.size() == MAX_ERRORS) {
        errors.remove(0);
      }
      errors.add(part(in));
    }
    if (!envelope.reason.isEmpty() && needsError(envelope.reason) && errors.isEmpty()) {
      throw new IllegalArgumentException("No error for the reason.");
    }
    return envelope;
  }

  /** Whether a dead letter with this reason must have an error. Throws for an unknown reason. */
  private static boolean needsError(String name) {
    FailureReason reason = FailureReason.valueOf(name);
    return reason != FailureReason.WORKERS_LOST && reason != FailureReason.UNKNOWN_TASK;
  }

  private static String text(ByteBuffer in) {
    return new String(part(in), UTF_8);
  }

  private static byte[] part(ByteBuffer in) {
    int length = in.getInt();
    if (length < 0 || length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] part = new byte[length];
    in.get(part);
    return part;
  }

  /** The stored form of a {@link Failure}. The message needs no escaping. */
  private static byte[] error(String message) {
    return "{\"attempt\":0,\"type\":\"%s\",\"message\":\"%s\",\"stack\":[],\"causes\":[]}"
        .formatted(FailureReason.UNREADABLE_PAYLOAD, message)
        .getBytes(UTF_8);
  }

  /** The parts that can be large. */
  private record Contents(byte[] options, byte[] payload, List<byte[]> errors) {}
}
