package dev.errand.cli.internal.command;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import org.slf4j.LoggerFactory;

/** Adjusts the log levels of logback.xml for each command, unless {@code ERRAND_LOG} is set. */
public final class Logging {
  private static final String VARIABLE = "ERRAND_LOG";

  private static volatile boolean json;

  private Logging() {}

  /** Drops warnings, for a command that reports failed runs and outages in its own words. */
  public static void errorsOnly() {
    if (System.getenv(VARIABLE) == null) {
      ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.ERROR);
    }
  }

  /** Logs what a long-running process should report, such as its start and its stop. */
  public static void forAService() {
    if (System.getenv(VARIABLE) == null) {
      ((Logger) LoggerFactory.getLogger("dev.errand")).setLevel(Level.INFO);
    }
  }

  /** Writes the log as JSON Lines from now on. */
  public static void useJson() {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    if (root.getAppender("stderr") instanceof OutputStreamAppender<ILoggingEvent> appender) {
      JsonLogEncoder encoder = new JsonLogEncoder();
      encoder.start();
      appender.setEncoder(encoder);
      json = true;
    }
  }

  /** Whether the log is JSON Lines. */
  public static boolean isJson() {
    return json;
  }

  /** Must come before the first use of a logger. */
  public static void configure() {
    if (!showsTraces()) {
      System.setProperty("errand.log.traces", "%nopex");
    }
  }

  /** Whether errors come with their stack traces. */
  public static boolean showsTraces() {
    return "debug".equalsIgnoreCase(System.getenv(VARIABLE));
  }
}
