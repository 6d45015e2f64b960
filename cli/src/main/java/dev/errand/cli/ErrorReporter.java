package dev.errand.cli;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.RunExpiredException;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.command.Logging;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.internal.Text;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what a command throws into one line, with no password, and an exit code. */
final class ErrorReporter {
  private final Passwords passwords;

  ErrorReporter(Passwords passwords) {
    this.passwords = passwords;
  }

  int usage(ParameterException problem) {
    CommandLine command = problem.getCommandLine();
    PrintWriter err = command.getErr();
    printError(err, problem.getMessage());
    UnmatchedArgumentException.printSuggestions(problem, err);
    err.println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  int failure(Exception problem, PrintWriter err) {
    int code = codeOf(problem);
    printError(
        err,
        code == ExitCode.INTERNAL
            ? problem + ". Set ERRAND_LOG=debug for the stack trace."
            : problem.getMessage());
    if (Logging.showsTraces()) {
      StringWriter trace = new StringWriter();
      problem.printStackTrace(new PrintWriter(trace));
      err.println(passwords.hide(trace.toString()));
    }
    return code;
  }

  private static int codeOf(Exception problem) {
    if (problem instanceof IllegalArgumentException) {
      return ExitCode.USAGE;
    }
    if (problem instanceof BackendException) {
      return ExitCode.BACKEND;
    }
    if (problem instanceof NotFoundException || problem instanceof RunExpiredException) {
      return ExitCode.NOT_FOUND;
    }
    if (problem instanceof TimeoutException) {
      return ExitCode.TIMEOUT;
    }
    return problem instanceof ErrandException ? ExitCode.FAILED : ExitCode.INTERNAL;
  }

  private void printError(PrintWriter err, @Nullable String message) {
    String line = Text.escape(passwords.hide(String.valueOf(message)));
    if (Logging.isJson()) {
      LoggerFactory.getLogger(Main.class).error(line);
    } else {
      err.println("errand: " + line);
    }
  }
}
