package dev.errand;

/**
 * The progress that a handler has reported with {@link TaskContext#progress}.
 *
 * @param done the units finished
 * @param total the units in all, or 0 if that is not known
 * @param message what it is doing, or empty; cut at 1,000 characters
 */
public record Progress(long done, long total, String message) {
  /** Rejects negative numbers. */
  public Progress {
    if (done < 0 || total < 0) {
      throw new IllegalArgumentException("The progress " + done + "/" + total + " is negative.");
    }
    message = message.length() > 1000 ? message.substring(0, 1000) : message;
  }
}
