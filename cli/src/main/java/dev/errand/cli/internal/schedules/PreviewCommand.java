package dev.errand.cli.internal.schedules;

import static java.time.format.DateTimeFormatter.ISO_OFFSET_DATE_TIME;
import static java.util.Objects.requireNonNull;

import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.core.CronPreview;
import dev.errand.internal.Checks;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code errand schedules preview}. */
@Command(
    name = "preview",
    description = "Prints the next times of a cron expression: in UTC, and then in its zone.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  errand schedules preview @weekly",
      "  errand schedules preview '30 2 * * *' --zone America/New_York --count 3",
      "  errand schedules preview 'quartz:0 0 9 ? * 6#3'"
    })
final class PreviewCommand implements Callable<Integer> {
  private static final DateTimeFormatter WEEKDAY = DateTimeFormatter.ofPattern("EEE", Locale.US);

  @Parameters(
      paramLabel = "EXPR",
      description =
          "5 fields, or 6 with the second first, in quotes. It may start with quartz: or spring:.")
  private String expression = "";

  @Option(names = "--zone", paramLabel = "ZONE", description = "Default: UTC.")
  private ZoneId zone = ZoneId.of("UTC");

  @Option(
      names = "--from",
      paramLabel = "INSTANT",
      description = "Prints the times after this one, such as 2027-03-13T00:00:00Z. Default: now.")
  private Instant from = Instant.now();

  @Option(names = "--count", paramLabel = "N", description = "Default: 5.")
  private int count = 5;

  @SuppressWarnings("UnusedVariable") // A script may give these to every command.
  @Mixin
  private ConnectionOptions connection = new ConnectionOptions();

  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter stdout = requireNonNull(spec).commandLine().getOut();
    PrintWriter stderr = spec.commandLine().getErr();
    int limit = Checks.between("count", count, 1, 100_000);
    List<Instant> times = CronPreview.times(expression, zone, from).limit(limit).toList();
    times.forEach(
        time -> {
          OffsetDateTime local = OffsetDateTime.ofInstant(time, zone);
          stdout.println(
              time + "  " + WEEKDAY.format(local) + " " + ISO_OFFSET_DATE_TIME.format(local));
        });
    if (times.size() < limit) {
      stderr.println(
          "It has no time after " + (times.isEmpty() ? from : times.get(times.size() - 1)) + ".");
    }
    CronPreview.warnings(expression).forEach(stderr::println);
    return ExitCode.OK;
  }
}
