package dev.errand.cli.internal.command;

/** The exit codes of the command. */
public final class ExitCode {
  /** Success. */
  public static final int OK = 0;

  /** A run failed, or a request was refused. */
  public static final int FAILED = 1;

  /** An argument is wrong, or names a file that cannot be used. */
  public static final int USAGE = 2;

  /** The server is down, too old, or refused the password. */
  public static final int BACKEND = 3;

  /** The run, queue, schedule or strike that the command names does not exist. */
  public static final int NOT_FOUND = 4;

  /** A wait reached its {@code --timeout}. */
  public static final int TIMEOUT = 5;

  /** Errand itself failed. */
  public static final int INTERNAL = 70;

  private ExitCode() {}
}
