package dev.errand.cli.internal.command;

import static java.util.Objects.requireNonNull;

import dev.errand.Errand;
import dev.errand.cli.internal.terminal.Output;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The base of a subcommand that connects, does one thing, and prints for a person or a script. */
@Command(sortOptions = false, footerHeading = "%nExamples:%n")
public abstract class BackendCommand implements Callable<Integer> {
  @Mixin private ConnectionOptions connection = new ConnectionOptions();

  @Option(names = "--json", description = "Prints JSON, with a line for each item of a list.")
  private boolean json;

  @Spec private @Nullable CommandSpec spec;

  /** For subclasses. */
  protected BackendCommand() {}

  /** Refuses arguments that do not fit together, before anything connects. */
  protected void check() {}

  /** Does the work, and gives the {@link ExitCode}. */
  protected abstract int run(Errand errand, Output out) throws Exception;

  /** The options that chose the backend. */
  protected final ConnectionOptions connection() {
    return connection;
  }

  /** Whether the command makes sense on a backend that ends with the process. */
  protected boolean isSelfContained() {
    return false;
  }

  @Override
  public final Integer call() throws Exception {
    CommandLine line = requireNonNull(spec).commandLine();
    boolean forScript = json || ParentOptions.option(spec, "--json").isPresent();
    Output out = new Output(line.getOut(), line.getErr(), forScript);
    ParentOptions.check(spec);
    check();
    Logging.errorsOnly();
    try (Errand errand = connection.connect()) {
      if (connection.isInMemory() && !isSelfContained()) {
        out.note(ConnectionOptions.MEMORY_WARNING);
      }
      return run(errand, out);
    }
  }
}
