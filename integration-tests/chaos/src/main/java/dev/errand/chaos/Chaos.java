package dev.errand.chaos;

import static java.util.Objects.requireNonNull;

import dev.errand.chaos.backend.Backend;
import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.check.Verdict;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The command of {@code bin/chaos}. */
@Command(
    name = "chaos",
    description = {
      "Runs producers and workers on private servers, injects faults, and checks Errand's promises.",
      "It needs Linux, libfaketime and the backend's server. See docs/guarantees.md."
    },
    exitCodeListHeading = "Exit codes:%n",
    exitCodeList = {
      "0:Every promise held.",
      "1:One was broken, a gauge grew, or a process or a server failed.",
      "2:An argument is wrong."
    },
    sortOptions = false)
public final class Chaos implements Callable<Integer> {
  @Parameters(
      paramLabel = "BACKEND",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all, or redis for a soak.")
  private List<Backend> backends = new ArrayList<>();

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Decides the jobs and the faults. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "The least runs to execute. Default: 100000.")
  private int runs = 100_000;

  @Option(
      names = "--faults",
      paramLabel = "N",
      description = "Faults on each backend. Default: 50.")
  private int faults = 50;

  @Option(
      names = "--only",
      paramLabel = "FAULT",
      split = ",",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: all that the backend can have.")
  private List<Fault> only = new ArrayList<>();

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "The most calls in a second. Default: 1000, 400 on H2, or 30 for a soak.")
  private @Nullable Integer rate;

  @Option(
      names = "--producers",
      paramLabel = "N",
      description = "Processes that submit. Default: 2.")
  private int producers = 2;

  @Option(names = "--workers", paramLabel = "N", description = "Processes that work. Default: 3.")
  private int workers = 3;

  @Option(
      names = "--soak",
      paramLabel = "SECONDS",
      description =
          "Keeps a load going this long, with the faults that end no process, and fails if heap, threads, connections or the server grow.")
  private @Nullable Integer soak;

  @Option(
      names = "--retention",
      paramLabel = "SECONDS",
      description = "How long a soak keeps ended runs. Default: 60, the least.")
  private int retention = 60;

  @Option(
      names = "--logs",
      paramLabel = "DIRECTORY",
      description =
          "Keeps the journals and the processes' output there. Default: in a temporary directory, after a failure.")
  private @Nullable Path logs;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Prints this.")
  @SuppressWarnings("UnusedVariable") // Picocli reads it.
  private boolean help;

  @Spec private @Nullable CommandSpec spec;

  /** Runs the command, and exits with its code. */
  public static void main(String[] arguments) {
    System.exit(commandLine().execute(arguments));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Chaos());
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    CommandLine command = requireNonNull(spec).commandLine();
    atLeast(command, "--runs", runs, 1);
    atLeast(command, "--faults", faults, 0);
    atLeast(command, "--rate", Objects.requireNonNullElse(rate, 1), 1);
    atLeast(command, "--producers", producers, 1);
    atLeast(command, "--workers", workers, 1);
    atLeast(command, "--soak", Objects.requireNonNullElse(soak, 1), 1);
    atLeast(command, "--retention", retention, 60);
    if (backends.isEmpty()) {
      backends = soak == null ? List.of(Backend.values()) : List.of(Backend.REDIS);
    }
    boolean allPassed = true;
    for (Backend backend : backends) {
      int usual = soak == null ? backend.usualRate() : 30;
      Load load = new Load(seed, producers, workers, Objects.requireNonNullElse(rate, usual));
      String prefix = "errand-chaos-" + backend + "-";
      Path directory =
          logs == null
              ? Files.createTempDirectory(prefix)
              : Files.createTempDirectory(Files.createDirectories(logs), prefix);
      boolean passed = false;
      try {
        passed = run(backend, load, directory, new Report(command.getOut()));
      } catch (IllegalStateException | UncheckedIOException e) {
        command.getErr().println(backend + " could not be tried to the end:");
        e.printStackTrace(command.getErr());
      }
      if (passed && logs == null) {
        delete(directory);
      } else {
        command.getErr().println("The journals are in " + directory);
      }
      allPassed &= passed;
    }
    return allPassed ? 0 : 1;
  }

  private boolean run(Backend backend, Load load, Path directory, Report report)
      throws IOException, InterruptedException {
    Set<Fault> kinds = only.isEmpty() ? EnumSet.allOf(Fault.class) : EnumSet.copyOf(only);
    long began = System.nanoTime();
    try (TestEnvironment environment = new TestEnvironment(backend, directory)) {
      if (soak == null) {
        Verdict verdict = Trial.run(environment, load, runs, faults, kinds);
        report.trial(backend, seed, verdict, Duration.ofNanos(System.nanoTime() - began));
        return verdict.violations().isEmpty();
      }
      Soak result =
          Soak.run(
              environment,
              load,
              Duration.ofSeconds(soak),
              Duration.ofSeconds(retention),
              faults,
              kinds);
      report.trial(backend, seed, result.verdict(), Duration.ofNanos(System.nanoTime() - began));
      report.trends(result.trends());
      return result.passed();
    }
  }

  private static void atLeast(CommandLine command, String option, int value, int least) {
    if (value < least) {
      throw new ParameterException(
          command, "%s is %s, and must be at least %s.".formatted(option, value, least));
    }
  }

  private static void delete(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
