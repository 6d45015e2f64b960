package dev.errand.cli.internal.submit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;

/**
 * Copies JSON text from UTF-8, UTF-16 or UTF-32. A byte-order mark tells which, and otherwise the
 * zero bytes of the first character do, since in JSON that is ASCII.
 */
final class TextDecoder {
  private static final char BYTE_ORDER_MARK = '\uFEFF';

  private final Writer out;
  private long line = 1;
  private char previous = '\n';

  private TextDecoder(Writer out) {
    this.out = out;
  }

  /**
   * Leaves out the mark, also at the start of a later line, where joining files puts it.
   *
   * @throws BadLineException if some bytes are not text
   */
  static void copy(InputStream in, Writer out) throws IOException {
    byte[] start = in.readNBytes(4);
    ByteBuffer bytes = ByteBuffer.allocate(1 << 16).put(start);
    new TextDecoder(out).copy(Channels.newChannel(in), bytes, charset(start));
  }

  private void copy(ReadableByteChannel in, ByteBuffer bytes, Charset charset) throws IOException {
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer text = CharBuffer.allocate(bytes.capacity());
    for (boolean ended = false; !ended; ) {
      ended = in.read(bytes) < 0;
      CoderResult result = decoder.decode(bytes.flip(), text.clear(), ended);
      write(text.flip());
      if (result.isError()) {
        throw new BadLineException(
            line,
            String.format(
                Locale.ROOT,
                "The byte 0x%02X is not %s text. Save the file as UTF-8.",
                bytes.get(),
                charset.name()));
      }
      bytes.compact();
    }
  }

  private void write(CharBuffer text) throws IOException {
    char[] characters = text.array();
    int kept = 0;
    for (int i = 0; i < text.limit(); i++) {
      char next = characters[i];
      if (next != BYTE_ORDER_MARK || (previous != '\n' && previous != '\r')) {
        line += next == '\r' || (next == '\n' && previous != '\r') ? 1 : 0;
        previous = next;
        characters[kept++] = next;
      }
    }
    out.write(characters, 0, kept);
  }

  private static Charset charset(byte[] start) {
    String hex = HexFormat.of().formatHex(start);
    if (hex.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (hex.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (hex.matches("feff.*|00.+")) {
      return StandardCharsets.UTF_16BE;
    }
    return hex.matches("fffe.*|..00.*") ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
