package dev.errand.cli.internal.terminal;

import dev.errand.internal.Text;
import java.io.Console;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;

/** The character set and abilities of whatever shows the output. */
public final class Terminal {
  private static final Charset CHARSET = localeCharset();

  private Terminal() {}

  /** Writes in the locale's character set, and flushes each line. */
  public static PrintWriter writer(OutputStream stream) {
    return new PrintWriter(stream, true, CHARSET);
  }

  /** Whether standard input and output are a terminal that can redraw a line. */
  public static boolean isInteractive() {
    return isTty() && !"dumb".equals(System.getenv("TERM"));
  }

  /** The locale's character set. */
  public static Charset charset() {
    return CHARSET;
  }

  /** Whether standard input and output are a terminal, so that a person can answer a question. */
  @SuppressWarnings("SystemConsoleNull") // Null is the only sign before Java 22.
  public static boolean isTty() {
    Console console = System.console();
    if (console == null) {
      return false;
    }
    try {
      // Java 22 to 24 give a console to a redirected process too.
      return Runtime.version().feature() < 22
          || (boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  /** A file name on one line, with escapes for control characters and bytes that are not text. */
  public static String show(byte[] name) {
    CharsetDecoder decoder = CHARSET.newDecoder();
    ByteBuffer bytes = ByteBuffer.wrap(name);
    CharBuffer text = CharBuffer.allocate(2 * name.length);
    StringBuilder shown = new StringBuilder();
    while (bytes.hasRemaining()) {
      CoderResult result = decoder.decode(bytes, text.clear(), true);
      shown.append(Text.escape(text.flip().toString().replace("\\", "\\\\")));
      if (result.isError()) {
        shown.append("\\x").append(HexFormat.of().toHexDigits(bytes.get()));
      }
    }
    return shown.toString();
  }

  private static Charset localeCharset() {
    try {
      return Charset.forName(System.getProperty("native.encoding"));
    } catch (IllegalArgumentException e) {
      return Charset.defaultCharset();
    }
  }
}
