package dev.errand.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the fields of a record, which a {@link RecordReader} reads back in the same order. */
public final class RecordWriter {
  private byte[] bytes = new byte[256];
  private int size;

  /** Seven bits a byte, lowest first, with the top bit set in all but the last. */
  public RecordWriter number(long value) {
    reserve(10);
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  /** The number 1 or 0. */
  public RecordWriter flag(boolean value) {
    return number(value ? 1 : 0);
  }

  /** The length, then the bytes. */
  public RecordWriter bytes(byte[] value) {
    number(value.length);
    reserve(value.length);
    System.arraycopy(value, 0, bytes, size, value.length);
    size += value.length;
    return this;
  }

  /** The length, then the text in UTF-8. */
  public RecordWriter text(String value) {
    return bytes(value.getBytes(UTF_8));
  }

  /** A flag, then the text if there is one. */
  public RecordWriter textOrNull(@Nullable String value) {
    return value == null ? flag(false) : flag(true).text(value);
  }

  /** The number of items, then each item. */
  public <T> RecordWriter list(Collection<T> items, BiConsumer<RecordWriter, T> writer) {
    number(items.size());
    items.forEach(item -> writer.accept(this, item));
    return this;
  }

  /** All that was written. */
  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more + 64));
    }
  }
}
