package dev.errand.core.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.errand.TypeToken;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the application's payloads and results, within the limits of 8 MiB and 200
 * levels of nesting.
 */
public final class Json {
  public static final byte[] EMPTY = new byte[0];
  private static final int MAX_BYTES = 8 << 20;
  private static final int MAX_DEPTH = 200;

  public final ObjectMapper mapper;
  private final RoundTripChecker roundTrips;
  private final Map<Type, Writer> writers = new ConcurrentHashMap<>();
  private final Map<Type, Reader<?>> readers = new ConcurrentHashMap<>();

  /** Uses a copy of the application's mapper, or else the default one, with these changes. */
  public Json(
      @Nullable ObjectMapper applicationMapper, List<Consumer<? super ObjectMapper>> customizers) {
    mapper = Mappers.create(applicationMapper, customizers);
    roundTrips = new RoundTripChecker(mapper);
    JsonFactory factory = mapper.getFactory();
    factory.setStreamWriteConstraints(
        StreamWriteConstraints.builder().maxNestingDepth(MAX_DEPTH).build());
    factory.setStreamReadConstraints(
        StreamReadConstraints.builder()
            .maxNestingDepth(MAX_DEPTH)
            .maxNameLength(MAX_BYTES)
            .maxNumberLength(100_000)
            .build());
  }

  /**
   * The value as JSON, or no bytes for null.
   *
   * @param what names the value in a message
   * @throws IllegalArgumentException if it exceeds the limits, or would lose data when read back
   */
  public byte[] write(String what, TypeToken<?> type, @Nullable Object value) {
    if (value == null) {
      return EMPTY;
    }
    Writer writer = writers.computeIfAbsent(type.type(), this::newWriter);
    BoundedOutput out = new BoundedOutput();
    try {
      writer.jackson().writeValue(out, value);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw out.overflowed
          ? tooLarge(what)
          : roundTrips
              .explain(what, writer.root(), e)
              .orElseGet(() -> invalid(what, "cannot be written as JSON", e));
    }
    byte[] json = out.toByteArray();
    roundTrips.check(what, writer.root(), value, json, writer.reader());
    return json;
  }

  /** Checks that the text is one JSON value within the limits, and returns its UTF-8 bytes. */
  public byte[] check(String what, String text) {
    String bare = text.startsWith("\uFEFF") ? text.substring(1) : text;
    byte[] bytes = Checks.wellFormed(what, bare).getBytes(UTF_8);
    if (bytes.length > MAX_BYTES) {
      throw tooLarge(what);
    }
    try (JsonParser parser = mapper.createParser(bare)) {
      if (parser.nextToken() == null || parser.skipChildren().nextToken() != null) {
        throw new IllegalArgumentException("The " + what + " must be exactly one JSON value.");
      }
      return bytes;
    } catch (IOException e) {
      throw invalid(what, "is not valid JSON", e);
    }
  }

  @SuppressWarnings("unchecked") // A reader is kept under the type that it reads.
  public <T> Reader<T> reader(TypeToken<T> type) {
    return (Reader<T>) readers.computeIfAbsent(type.type(), this::newReader);
  }

  public static String text(byte[] json) {
    return json.length == 0 ? "null" : new String(json, UTF_8);
  }

  public static boolean isVoid(Type type) {
    return type.equals(Void.class) || type.equals(void.class);
  }

  private Writer newWriter(Type type) {
    JavaType declared = mapper.constructType(type);
    Reader<?> lazy = json -> readers.computeIfAbsent(type, this::newReader).read(json);
    return new Writer(mapper.writerFor(declared), TypeUse.root(declared), lazy);
  }

  private Reader<?> newReader(Type type) {
    if (isVoid(type)) {
      return bytes -> null;
    }
    ObjectReader reader =
        mapper
            .readerFor(mapper.constructType(type))
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    return bytes -> bytes.length == 0 ? null : reader.readValue(bytes);
  }

  private static IllegalArgumentException tooLarge(String what) {
    return new IllegalArgumentException(
        "The " + what + " is larger than 8 MiB. Store the data elsewhere, and pass a reference.");
  }

  private static IllegalArgumentException invalid(String what, String problem, Throwable error) {
    String cause =
        error instanceof JsonProcessingException json
            ? json.getOriginalMessage()
            : error.toString();
    if (cause != null && cause.contains("nesting depth")) {
      return new IllegalArgumentException(
          "The " + what + " has more than 200 levels of nesting, or refers to itself.");
    }
    return new IllegalArgumentException(
        "The " + what + " " + problem + ": " + Text.escape(String.valueOf(cause)), error);
  }

  /** Turns stored bytes into a value. */
  @FunctionalInterface
  public interface Reader<T> {
    @Nullable T read(byte[] json) throws IOException;
  }

  private record Writer(ObjectWriter jackson, TypeUse root, Reader<?> reader) {}

  /** Stops a writer at the bound, before an endless value fills the heap. */
  private static final class BoundedOutput extends OutputStream {
    private byte[] bytes = EMPTY;
    private int length;
    private boolean overflowed;

    @Override
    public void write(int oneByte) throws IOException {
      write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] more, int offset, int count) throws IOException {
      if (count > MAX_BYTES - length) {
        overflowed = true;
        throw new IOException("too large");
      }
      if (length + count > bytes.length) {
        bytes = Arrays.copyOf(bytes, Math.max(length + count, 2 * length));
      }
      System.arraycopy(more, offset, bytes, length, count);
      length += count;
    }

    byte[] toByteArray() {
      return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
    }
  }
}
