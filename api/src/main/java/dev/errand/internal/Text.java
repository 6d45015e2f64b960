package dev.errand.internal;

import java.util.Locale;

/** Makes users' text safe to put in a message, a log line or a terminal. */
public final class Text {
  private static final int MAX_QUOTE_LENGTH = 120;

  private Text() {}

  /** The start of the text, escaped, in double quotes. */
  public static String quote(String text) {
    boolean cut = text.length() > MAX_QUOTE_LENGTH;
    return '"' + escape(cut ? text.substring(0, MAX_QUOTE_LENGTH) + "..." : text) + '"';
  }

  /** The text on one line, with control characters written as escapes. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      i += Character.charCount(point);
      switch (Character.getType(point)) {
        case Character.CONTROL,
            Character.FORMAT,
            Character.SURROGATE,
            Character.LINE_SEPARATOR,
            Character.PARAGRAPH_SEPARATOR ->
            out.append(point == '\n' ? "\\n" : String.format(Locale.ROOT, "\\u%04x", point));
        default -> out.appendCodePoint(point);
      }
    }
    return out.toString();
  }
}
