package dev.errand.cli.internal.submit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.internal.Text;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;

/**
 * The payloads of a file, streamed. It reads from a copy of its own, so that a pipe can be read
 * twice, and what is submitted is what was checked.
 *
 * <p>A file that is one JSON array has a payload in each element. Any other has a payload on each
 * line, or on several if they are indented as {@code jq} writes them.
 */
final class PayloadFile implements AutoCloseable {
  private static final int MAX_BYTES = 8 << 20;
  private static final int MAX_DEPTH = 200;

  private final JsonFactory factory =
      JsonText.mapper().getFactory().disable(JsonParser.Feature.AUTO_CLOSE_SOURCE);
  private final FileChannel copy;

  /**
   * One payload.
   *
   * @param line where it starts
   * @param fraction about how much of the file comes before its end
   */
  record Item(String json, long line, double fraction) {}

  private PayloadFile(FileChannel copy) {
    this.copy = copy;
  }

  static PayloadFile read(File file) throws IOException {
    try (InputStream in = file.getPath().equals("-") ? System.in : new FileInputStream(file)) {
      // On Unix this unlinks the file at once, so that not even a kill leaves payloads behind.
      FileChannel copy =
          FileChannel.open(
              Files.createTempFile("errand-", ".json"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
      try {
        Writer out = Channels.newWriter(copy, UTF_8);
        TextDecoder.copy(in, out);
        out.flush();
        return new PayloadFile(copy);
      } catch (IOException | RuntimeException e) {
        copy.close();
        throw e;
      }
    } catch (FileNotFoundException e) {
      throw new IllegalArgumentException("Cannot read " + e.getMessage() + ".", e);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot copy %s to the directory in java.io.tmpdir: %s."
              .formatted(Text.quote(file.getPath()), e.getMessage()),
          e);
    }
  }

  /**
   * Gives each payload to the action, and returns how many there are.
   *
   * @throws BadLineException at the first payload that the engine would refuse
   */
  long forEach(Consumer<Item> action) throws IOException {
    boolean array = isOneArray();
    long size = Math.max(1, copy.size());
    long count = 0;
    long line = 0;
    try (JsonParser parser = open()) {
      try {
        if (array) {
          parser.nextToken();
        }
        long lastLine = 0;
        for (JsonToken token = parser.nextToken();
            token != null && token != JsonToken.END_ARRAY;
            token = parser.nextToken()) {
          line = parser.currentTokenLocation().getLineNr();
          if (!array && line == lastLine) {
            throw new BadLineException(line, "It has more than one JSON value.");
          }
          String json = copyValue(parser, line);
          JsonLocation end = parser.currentTokenLocation();
          lastLine = end.getLineNr();
          action.accept(new Item(json, line, (double) end.getCharOffset() / size));
          count++;
          line = 0;
        }
        if (array && parser.nextToken() != null) {
          throw new BadLineException(
              parser.currentTokenLocation().getLineNr(), "It follows the array.");
        }
      } catch (StreamConstraintsException e) {
        throw new BadLineException(
            parser.currentLocation().getLineNr(),
            "It has a string or name past 8 MiB, or a number past 100,000 digits.");
      } catch (JsonProcessingException e) {
        throw badLine(e, array ? 0 : line, parser);
      }
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    copy.close();
  }

  /** False for JSON Lines whose payloads are arrays. */
  private boolean isOneArray() throws IOException {
    boolean array = false;
    try (JsonParser parser = open()) {
      array = parser.nextToken() == JsonToken.START_ARRAY;
      int first = parser.currentTokenLocation().getLineNr();
      while (array && parser.currentTokenLocation().getLineNr() == first) {
        if (parser.getParsingContext().inRoot()) {
          array = false;
          return parser.nextToken() == null;
        }
        parser.nextToken();
      }
    } catch (JsonProcessingException e) {
      // The pass that reads the payloads reports this error.
      return array;
    }
    return array;
  }

  private JsonParser open() throws IOException {
    return factory.createParser(Channels.newReader(copy.position(0), UTF_8));
  }

  /** The value at the parser, on one line, with its numbers as they were written. */
  private String copyValue(JsonParser parser, long line) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator generator = factory.createGenerator(bytes)) {
      int depth = 0;
      do {
        JsonToken token = parser.currentToken();
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        if (token.isNumeric()) {
          generator.writeNumber(parser.getText());
        } else {
          generator.copyCurrentEvent(parser);
        }
        if (depth > MAX_DEPTH) {
          throw new BadLineException(line, "Its payload has more than 200 levels of nesting.");
        }
        if (bytes.size() + generator.getOutputBuffered() > MAX_BYTES) {
          throw new BadLineException(line, "Its payload is larger than 8 MiB.");
        }
      } while (depth > 0 && parser.nextToken() != null);
    }
    return bytes.toString(UTF_8);
  }

  /**
   * The parser notices a truncated line only on the next line, so the error names the line where
   * the value starts.
   */
  private static BadLineException badLine(
      JsonProcessingException error, long start, JsonParser parser) {
    JsonLocation at = requireNonNullElse(error.getLocation(), parser.currentLocation());
    String problem =
        error.getOriginalMessage().replaceAll("\\s*\\((start marker|for \\w+ starting) at .*", "");
    String place =
        start == 0 || start == at.getLineNr()
            ? "column " + at.getColumnNr()
            : "line " + at.getLineNr() + ", where its value has not ended";
    return new BadLineException(
        start == 0 ? at.getLineNr() : start, "It is not valid JSON at " + place + ": " + problem);
  }
}
