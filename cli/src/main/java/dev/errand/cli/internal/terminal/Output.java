package dev.errand.cli.internal.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.internal.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;

/**
 * Where a command prints. The answer goes to standard output, as text or as JSON, and notes go to
 * standard error. Every line is escaped here, so that no text can send control sequences to the
 * terminal.
 */
public final class Output {
  private static final int MAX_ANSWER_BYTES = 1024;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean json;

  /** Takes the two streams, and whether a script reads the first. */
  public Output(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
  }

  /** Whether the answer is JSON. */
  public boolean isJson() {
    return json;
  }

  /** Whether the reader has gone, as {@code head} does. */
  public boolean isClosed() {
    return out.checkError();
  }

  /** Prints a line of the answer for a person. */
  public void line(String text) {
    out.println(Text.escape(text));
  }

  /** Prints a line of the answer for a script. */
  public void json(JsonNode value) {
    out.println(JsonText.write(value, Terminal.charset()));
  }

  /** Prints whichever of the two was asked for. */
  public void answer(String text, JsonNode value) {
    if (json) {
      json(value);
    } else {
      line(text);
    }
  }

  /** Prints a note on standard error. */
  public void note(String text) {
    err.println(Text.escape(text));
  }

  /** Prints a question, and reads the answer from the terminal. */
  public String ask(String question) {
    err.print(Text.escape(question));
    err.flush();
    try {
      LineReader in = new LineReader(System.in, Terminal.charset(), MAX_ANSWER_BYTES);
      return in.next().map(line -> line.text().strip()).orElse("");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A bar, which shows only to a person at a terminal. */
  public ProgressBar bar() {
    return new ProgressBar(json ? new PrintWriter(Writer.nullWriter()) : out);
  }
}
