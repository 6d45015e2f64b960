package dev.errand.cli.internal.demo;

import static java.util.Objects.requireNonNull;

import dev.errand.Errand;
import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.command.Logging;
import dev.errand.cli.internal.command.StopSignal;
import dev.errand.cli.internal.dashboard.ListenOptions;
import dev.errand.cli.internal.terminal.ProgressBar;
import dev.errand.dashboard.Dashboard;
import dev.errand.internal.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code errand demo}. */
@Command(
    name = "demo",
    description = {
      "Computes the SHA-256 of every regular file under DIR, one run a file.",
      "With --dashboard, keeps a varied workload going instead, and serves its pages."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  errand demo",
      "  errand demo --dashboard",
      "  errand demo ~/photos --url redis://localhost:6379 --out photos.sha256"
    })
public final class DemoCommand implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "Default: the checkout under bin/errand, or else the working directory.")
  private @Nullable String directory;

  @Mixin private ConnectionOptions connection = new ConnectionOptions();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "Writes a manifest that 'sha256sum -c' accepts from inside DIR.")
  private @Nullable String out;

  @Option(names = "--dashboard", description = "Shows a workload in the dashboard, until Ctrl-C.")
  private boolean dashboard;

  @Mixin private ListenOptions listen = new ListenOptions();

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter stdout = requireNonNull(spec).commandLine().getOut();
    if (dashboard && (directory != null || out != null)) {
      throw new IllegalArgumentException(
          "--dashboard hashes no files, so it takes no DIR or --out.");
    }
    if (!dashboard && listen.isGiven()) {
      throw new IllegalArgumentException(
          "--listen, --session-lifetime, --token and --allow-host go with --dashboard.");
    }
    return dashboard ? show(stdout) : hash(stdout);
  }

  private int show(PrintWriter stdout) {
    Logging.errorsOnly();
    try (Errand errand = connection.connect();
        Dashboard server = listen.builder(errand).title(connection.namespace()).start()) {
      StopSignal stop = StopSignal.listen();
      Shop.open(errand);
      try (LoadGenerator ignored = new LoadGenerator(errand)) {
        stdout.println("The dashboard is at " + server.uri());
        stdout.println("An imaginary shop keeps it busy. Ctrl-C stops both.");
        stop.await();
      }
    }
    return ExitCode.OK;
  }

  private int hash(PrintWriter stdout) throws IOException, InterruptedException {
    Path root =
        PathArguments.readableDirectory(
            directory != null ? directory : System.getProperty("errand.checkout", "."));
    Path manifest = out == null ? null : PathArguments.writableFile(out);

    Logging.errorsOnly();
    Tree tree;
    Results results;
    try (Errand errand = connection.connect();
        ProgressBar bar = new ProgressBar(stdout)) {
      tree = Tree.scan(root, manifest, bar);
      results = new Hashing(errand, tree, bar).run();
    }

    Summary.print(stdout, tree, results);
    if (manifest != null) {
      try {
        Manifest.write(manifest, results.digests());
      } catch (IOException e) {
        throw PathArguments.unwritable(manifest.toString(), e);
      }
      stdout.println("Wrote the manifest to " + Text.escape(manifest.toString()) + ".");
    }
    return results.isComplete() ? ExitCode.OK : ExitCode.FAILED;
  }
}
