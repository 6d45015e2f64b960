package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Writes the part of MessagePack that the scripts read. Lua has one type for text and bytes, and
 * its library knows no other, so bytes go as a string, which a general writer would refuse.
 */
final class RequestWriter {
  private ByteBuffer out;

  RequestWriter(int capacity) {
    out = ByteBuffer.allocate(capacity);
  }

  /** Starts a request, or any list, with this many items. */
  static RequestWriter of(int items) {
    return new RequestWriter(256).list(items);
  }

  RequestWriter list(int items) {
    if (items < 16) {
      room(1).put((byte) (0x90 | items));
    } else {
      room(5).put((byte) 0xdd).putInt(items);
    }
    return this;
  }

  RequestWriter number(long value) {
    if (value >= 0 && value < 128) {
      room(1).put((byte) value);
    } else {
      room(9).put((byte) 0xd3).putLong(value);
    }
    return this;
  }

  RequestWriter flag(boolean value) {
    room(1).put((byte) (value ? 0xc3 : 0xc2));
    return this;
  }

  /** Null is written as false. */
  RequestWriter text(@Nullable String value) {
    return bytes(value == null ? null : value.getBytes(UTF_8));
  }

  RequestWriter texts(Collection<String> values) {
    list(values.size());
    values.forEach(this::text);
    return this;
  }

  /** Null is written as false. */
  RequestWriter bytes(byte @Nullable [] value) {
    if (value == null) {
      return flag(false);
    }
    string(value.length).put(value);
    return this;
  }

  /** One string: the length of the first part, and both parts. */
  RequestWriter joined(byte[] first, byte[] second) {
    string(Integer.BYTES + first.length + second.length)
        .putInt(first.length)
        .put(first)
        .put(second);
    return this;
  }

  byte[] toBytes() {
    return Arrays.copyOf(out.array(), out.position());
  }

  private ByteBuffer string(int length) {
    return length < 32
        ? room(1 + length).put((byte) (0xa0 | length))
        : room(5 + length).put((byte) 0xdb).putInt(length);
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out =
          ByteBuffer.allocate(Math.max(2 * out.capacity(), out.position() + bytes + 64))
              .put(out.flip());
    }
    return out;
  }
}
