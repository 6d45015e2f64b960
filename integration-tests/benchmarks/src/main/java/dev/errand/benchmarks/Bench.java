package dev.errand.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the chosen scenarios. Tables go to standard output, and each round to standard error. */
@Command(
    name = "bench",
    description = "Measures Errand beside its peers, on private servers.",
    sortOptions = false)
public final class Bench implements Callable<Integer> {
  private static final List<Scenario> SCENARIOS =
      List.of(
          new Standard(),
          new BareStream(),
          new Single(),
          new Pickup(),
          new BusyPickup(),
          new Lateness(),
          new Workers(),
          new Depth(),
          new Idle(),
          new Backlog(),
          new Keys(),
          new Blocked(),
          new FanOut(),
          new Scaling(),
          new Postgres(),
          new JobRunr(),
          new PostgresPickup(),
          new PostgresBacklog(),
          new RabbitMq(),
          new RabbitMqStore());

  @Parameters(
      paramLabel = "SCENARIO",
      completionCandidates = Names.class,
      description = "Any of ${COMPLETION-CANDIDATES}. Default: those with a target.")
  private List<String> names = new ArrayList<>();

  @Option(names = "--all", description = "Runs every scenario.")
  private boolean all;

  @Option(names = "--runs", paramLabel = "N", description = "Runs a round. Default: by scenario.")
  private @Nullable Integer runs;

  @Option(names = "--rounds", paramLabel = "N", description = "Timed rounds. Default: by scenario.")
  private @Nullable Integer rounds;

  @Option(
      names = "--warmups",
      paramLabel = "N",
      description = "Untimed rounds. Default: by scenario.")
  private @Nullable Integer warmups;

  @Option(
      names = "--jvm-flag",
      paramLabel = "FLAG",
      description = "A flag for Errand's JVMs. May be repeated.")
  private List<String> jvmFlags = new ArrayList<>();

  @Option(
      names = "--peer-flag",
      paramLabel = "FLAG",
      description = "A flag for a peer's JVM, such as -Dpool=50. May be repeated.")
  private List<String> peerFlags = new ArrayList<>();

  @Option(names = "--chart", paramLabel = "FILE", description = "Draws the rates, as SVG.")
  private @Nullable Path chart;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  @Spec private @Nullable CommandSpec spec;

  /** Exits with 0 if every outcome was recorded, whatever the figures. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new Bench()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    CommandLine command = requireNonNull(spec).commandLine();
    if ((runs != null && runs < 1)
        || (rounds != null && rounds < 1)
        || (warmups != null && warmups < 0)) {
      throw new ParameterException(
          command, "--runs and --rounds must be at least 1, and --warmups at least 0.");
    }
    List<String> wanted = all ? allNames() : names.isEmpty() ? Target.scenarios() : names;
    List<Scenario> chosen = wanted.stream().map(name -> find(command, name)).toList();
    PrintWriter out = command.getOut();
    out.printf(
        "Java %s, %s cores%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    Map<String, Table> tables = new HashMap<>();
    for (Scenario scenario : chosen) {
      int size = requireNonNullElse(runs, scenario.defaultRuns());
      Harness.Settings settings =
          new Harness.Settings(
              requireNonNullElse(warmups, scenario.defaultWarmups()),
              requireNonNullElse(rounds, scenario.defaultRounds()),
              jvmFlags,
              peerFlags);
      out.printf(Locale.ROOT, "%n%s: %,d runs%n", scenario.name(), size);
      try (Harness harness = new Harness(settings)) {
        Table table = scenario.run(harness, size);
        tables.put(scenario.name(), table);
        table.lines().forEach(out::println);
        out.println("  on " + String.join(" and ", harness.versions()));
      }
    }
    List<Target.Result> results = Target.judge(tables);
    if (!results.isEmpty()) {
      out.printf("%ntargets%n");
      Target.table(results).lines().forEach(out::println);
    }
    if (chart != null) {
      Files.writeString(chart, Chart.svg(results));
    }
    return 0;
  }

  private static Scenario find(CommandLine command, String name) {
    for (Scenario scenario : SCENARIOS) {
      if (scenario.name().equals(name)) {
        return scenario;
      }
    }
    throw new ParameterException(
        command, "No scenario \"" + name + "\". Found: " + String.join(", ", new Names()) + ".");
  }

  private static List<String> allNames() {
    return SCENARIOS.stream().map(Scenario::name).toList();
  }

  static final class Names implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return allNames().iterator();
    }
  }
}
