package dev.errand.cli.internal.submit;

/** A line of a file of payloads cannot be used. */
final class BadLineException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  BadLineException(long line, String problem) {
    super("Nothing was submitted, because line " + line + " of the file is wrong. " + problem);
  }
}
