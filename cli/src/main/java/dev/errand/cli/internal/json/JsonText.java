package dev.errand.cli.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.errand.internal.Text;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/** Reads and writes JSON without changing a number. */
public final class JsonText {
  private static final int MAX_STRING_LENGTH = 8 << 20;

  private JsonText() {}

  /** A new mapper that reads whatever a payload may hold, exactly. */
  public static ObjectMapper mapper() {
    StreamReadConstraints bounds =
        StreamReadConstraints.builder()
            .maxStringLength(MAX_STRING_LENGTH)
            .maxNameLength(MAX_STRING_LENGTH)
            .maxNumberLength(100_000)
            .build();
    // Jackson would otherwise keep the names that it has read, however long they are.
    JsonFactory factory =
        JsonFactory.builder()
            .streamReadConstraints(bounds)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();
    return JsonMapper.builder(factory)
        .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
        .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
        .build();
  }

  /** An empty object. */
  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** An array of the items, each as the function shows it. */
  public static <T> ArrayNode array(Collection<T> items, Function<T, ? extends JsonNode> view) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode();
    items.forEach(item -> array.add(view.apply(item)));
    return array;
  }

  /** An array of strings. */
  public static ArrayNode texts(Collection<String> items) {
    return array(items, TextNode::valueOf);
  }

  /** The value of JSON text, if it is valid. */
  public static Optional<JsonNode> parse(String json) {
    try {
      return Optional.of(ReaderHolder.READER.readTree(json)).filter(node -> !node.isMissingNode());
    } catch (JsonProcessingException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  /** The value of JSON text, or the text itself if it is not valid. */
  public static JsonNode value(String json) {
    return parse(json).orElseGet(() -> TextNode.valueOf(json));
  }

  /**
   * If the text is too long, sets the field to its start, sets {@code <field>Truncated}, and
   * returns true. Otherwise changes nothing.
   */
  public static boolean putTruncated(ObjectNode json, String field, String text, int maxLength) {
    if (text.length() <= maxLength) {
      return false;
    }
    int end = Character.isHighSurrogate(text.charAt(maxLength - 1)) ? maxLength - 1 : maxLength;
    json.put(field, text.substring(0, end)).put(field + "Truncated", true);
    return true;
  }

  /** One line, with escapes for what a terminal would obey or the character set does not have. */
  public static String write(JsonNode node, Charset charset) {
    CharsetEncoder encoder = charset.newEncoder();
    StringBuilder line = new StringBuilder();
    node.toString()
        .codePoints()
        .forEach(
            point -> {
              if (point >= ' ' && point <= '~') {
                line.append((char) point);
              } else {
                append(line, Character.toString(point), encoder);
              }
            });
    return line.toString();
  }

  private static void append(StringBuilder line, String character, CharsetEncoder encoder) {
    if (Text.escape(character).equals(character) && encoder.canEncode(character)) {
      line.append(character);
    } else {
      character.chars().forEach(unit -> line.append(String.format(Locale.ROOT, "\\u%04x", unit)));
    }
  }

  private static final class ReaderHolder {
    static final ObjectReader READER =
        mapper().reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  }
}
