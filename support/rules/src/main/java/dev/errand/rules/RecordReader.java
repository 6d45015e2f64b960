package dev.errand.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.BackendException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads what a {@link RecordWriter} wrote. Each method throws {@link BackendException} on damage.
 */
public final class RecordReader {
  private final byte[] bytes;
  private int at;

  /** Starts at the first field. */
  public RecordReader(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Whether another field follows, as an optional last one may. */
  public boolean hasMore() {
    return at < bytes.length;
  }

  /** See {@link RecordWriter#number}. */
  public long number() {
    long value = 0;
    for (int shift = 0; shift < 64 && at < bytes.length; shift += 7) {
      byte next = bytes[at++];
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw damaged();
  }

  /** Reads a number that was written from an int. */
  public int integer() {
    return (int) number();
  }

  /** See {@link RecordWriter#flag}. */
  public boolean flag() {
    return number() != 0;
  }

  /** See {@link RecordWriter#bytes}. */
  public byte[] bytes() {
    int length = length();
    at += length;
    return length == 0 ? RunRecord.NONE : Arrays.copyOfRange(bytes, at - length, at);
  }

  /** See {@link RecordWriter#text}. */
  public String text() {
    int length = length();
    at += length;
    return length == 0 ? "" : new String(bytes, at - length, length, UTF_8);
  }

  /** See {@link RecordWriter#textOrNull}. */
  public @Nullable String textOrNull() {
    return flag() ? text() : null;
  }

  /** Reads a position in the list, and returns the value there. */
  public <T> T oneOf(List<T> values) {
    long position = number();
    if (position < 0 || position >= values.size()) {
      throw damaged();
    }
    return values.get((int) position);
  }

  /** See {@link RecordWriter#list}. */
  public <T> List<T> list(Function<RecordReader, T> reader) {
    int length = length();
    if (length == 0) {
      return List.of();
    }
    List<T> items = new ArrayList<>(length);
    while (items.size() < length) {
      items.add(reader.apply(this));
    }
    return Collections.unmodifiableList(items);
  }

  private int length() {
    long length = number();
    if (length < 0 || length > bytes.length - at) {
      throw damaged();
    }
    return (int) length;
  }

  private static BackendException damaged() {
    return new BackendException("A stored record is damaged, or is not one of Errand's.");
  }
}
