package dev.errand.cli;

import dev.errand.Priority;
import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.command.Logging;
import dev.errand.cli.internal.command.VersionProvider;
import dev.errand.cli.internal.dashboard.DashboardCommand;
import dev.errand.cli.internal.dead.DeadCommand;
import dev.errand.cli.internal.demo.DemoCommand;
import dev.errand.cli.internal.input.Names;
import dev.errand.cli.internal.input.Times;
import dev.errand.cli.internal.mcp.McpCommand;
import dev.errand.cli.internal.overview.StatusCommand;
import dev.errand.cli.internal.overview.TasksCommand;
import dev.errand.cli.internal.overview.WorkersCommand;
import dev.errand.cli.internal.queues.QueuesCommand;
import dev.errand.cli.internal.runs.ExplainCommand;
import dev.errand.cli.internal.runs.HistoryCommand;
import dev.errand.cli.internal.runs.RunsCommand;
import dev.errand.cli.internal.runs.WatchCommand;
import dev.errand.cli.internal.schedules.SchedulesCommand;
import dev.errand.cli.internal.schema.SchemaCommand;
import dev.errand.cli.internal.strikes.RestoreCommand;
import dev.errand.cli.internal.strikes.StrikeCommand;
import dev.errand.cli.internal.strikes.StrikesCommand;
import dev.errand.cli.internal.submit.SubmitCommand;
import dev.errand.cli.internal.terminal.Terminal;
import dev.errand.cli.internal.webhooks.WebhooksCommand;
import dev.errand.cli.internal.worker.WorkerCommand;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The entry point of {@code errand.jar}. */
@Command(
    name = "errand",
    description = "Runs background tasks.",
    // A subcommand is one class. It reports an error by throwing.
    subcommands = {
      WorkerCommand.class,
      SubmitCommand.class,
      StatusCommand.class,
      WatchCommand.class,
      ExplainCommand.class,
      RunsCommand.class,
      DeadCommand.class,
      HistoryCommand.class,
      QueuesCommand.class,
      SchedulesCommand.class,
      WorkersCommand.class,
      TasksCommand.class,
      StrikeCommand.class,
      RestoreCommand.class,
      StrikesCommand.class,
      WebhooksCommand.class,
      SchemaCommand.class,
      McpCommand.class,
      DashboardCommand.class,
      DemoCommand.class,
      CompletionCommand.class
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  export ERRAND_URL=redis://localhost:6379",
      "  errand worker &",
      "  errand submit errand.trace --payload '{\"message\":\"hello\"}' --wait",
      "  errand status"
    },
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = VersionProvider.class,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      ExitCode.OK + ":Success.",
      ExitCode.FAILED + ":A run failed, or a request was refused.",
      ExitCode.USAGE + ":An argument is wrong.",
      ExitCode.BACKEND + ":The server cannot be used.",
      ExitCode.NOT_FOUND + ":What the command names does not exist.",
      ExitCode.TIMEOUT + ":A wait reached its timeout.",
      ExitCode.INTERNAL + ":Errand itself failed."
    })
public final class Main {
  @SuppressWarnings("UnusedVariable") // Subcommands read it through ParentOptions.
  @Mixin
  private ConnectionOptions connection = new ConnectionOptions();

  private Main() {}

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      scope = ScopeType.INHERIT,
      description = "Of the log on standard error: text or json.")
  void logFormat(LogFormat format) {
    if (format == LogFormat.JSON) {
      Logging.useJson();
    }
  }

  /** Runs one command, and exits with its code. */
  public static void main(String[] args) {
    Logging.configure();
    System.exit(run(args, Terminal.writer(System.out), Terminal.writer(System.err)));
  }

  static int run(String[] args, PrintWriter out, PrintWriter err) {
    ErrorReporter errors = new ErrorReporter(Passwords.in(args, System.getenv()));
    return commandLine()
        .setOut(out)
        .setErr(err)
        .setParameterExceptionHandler((problem, ignored) -> errors.usage(problem))
        .setExecutionExceptionHandler(
            (problem, command, ignored) -> errors.failure(problem, command.getErr()))
        .execute(args);
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, converter(Times::duration))
        .registerConverter(Instant.class, converter(Times::instant))
        .registerConverter(ZoneId.class, converter(Times::zone))
        .registerConverter(Priority.class, converter(Names::priority));
  }

  private static <T> ITypeConverter<T> converter(Function<String, T> reader) {
    return text -> {
      try {
        return reader.apply(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  enum LogFormat {
    TEXT,
    JSON
  }
}
