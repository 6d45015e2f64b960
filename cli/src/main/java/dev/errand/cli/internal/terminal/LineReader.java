package dev.errand.cli.internal.terminal;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Optional;

/** Reads lines, and keeps no more of one than a bound. */
public final class LineReader {
  private final InputStream in;
  private final Charset charset;
  private final int maxBytes;

  /**
   * One line.
   *
   * @param text without its line feed; empty if it is too long
   */
  public record Line(String text, boolean tooLong) {}

  /** Reads ahead of the lines that it gives. */
  public LineReader(InputStream in, Charset charset, int maxBytes) {
    this.in = new BufferedInputStream(in);
    this.charset = charset;
    this.maxBytes = maxBytes;
  }

  /** The next line, unless the input has ended. */
  public Optional<Line> next() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    long length = 0;
    int next = in.read();
    for (; next >= 0 && next != '\n'; next = in.read()) {
      if (++length <= maxBytes) {
        line.write(next);
      }
    }
    if (next < 0 && length == 0) {
      return Optional.empty();
    }
    return Optional.of(
        length > maxBytes ? new Line("", true) : new Line(line.toString(charset), false));
  }
}
