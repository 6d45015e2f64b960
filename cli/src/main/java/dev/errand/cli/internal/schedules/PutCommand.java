package dev.errand.cli.internal.schedules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Schedule;
import dev.errand.admin.ScheduleInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.core.CronPreview;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code errand schedules put}. */
@Command(
    name = "put",
    description = "Stores a schedule, in place of any with its name.",
    footer = {
      "  errand schedules put nightly report.build --cron '30 2 * * *' \\",
      "      --zone Europe/Paris",
      "  errand schedules put ping errand.trace --every 5m --payload '{\"message\":\"up\"}'"
    })
final class PutCommand extends BackendCommand {
  @Parameters(index = "0", paramLabel = "NAME", description = "The schedule.")
  private String name = "";

  @Parameters(index = "1", paramLabel = "TASK", description = "The task that it calls.")
  private String task = "";

  @Option(
      names = "--cron",
      paramLabel = "EXPR",
      description = "Its times, in quotes. It may start with quartz: or spring:.")
  private @Nullable String cron;

  @Option(names = "--zone", paramLabel = "ZONE", description = "Of --cron. Default: UTC.")
  private @Nullable ZoneId zone;

  @Option(names = "--every", paramLabel = "DURATION", description = "In place of --cron.")
  private @Nullable Duration every;

  @Option(names = "--payload", paramLabel = "JSON", description = "The payload of every run.")
  private @Nullable String payload;

  @Option(names = "--queue", paramLabel = "QUEUE", description = "Default: the task's own.")
  private @Nullable String queue;

  @Option(
      names = "--catch-up",
      paramLabel = "N",
      description = "A run for each missed time, up to N; 0 for none. Default: one for all.")
  private @Nullable Integer catchUp;

  @Override
  protected void check() {
    if ((cron == null) == (every == null) || (zone != null && cron == null)) {
      throw new IllegalArgumentException("Give either --cron, with --zone if needed, or --every.");
    }
  }

  @Override
  protected int run(Errand errand, Output out) {
    new KnownTasks(errand.admin()).checkCall(task, queue != null, payload != null);
    Call<String> call = Call.named(task, requireNonNullElse(payload, "null"));
    call = queue == null ? call : call.queue(queue);
    Schedule schedule =
        cron == null
            ? Schedule.every(name, requireNonNull(every), call)
            : Schedule.cron(name, cron, requireNonNullElse(zone, ZoneId.of("UTC")), call);
    if (catchUp != null) {
      schedule = catchUp == 0 ? schedule.withoutCatchUp() : schedule.catchingUp(catchUp);
    }
    errand.schedules().put(schedule);
    ScheduleInfo stored = errand.schedules().get(name).orElseThrow();
    String idle = stored.state() == ScheduleInfo.State.ACTIVE ? "has no time left" : "is paused";
    String next = stored.nextAt().map(time -> "is next due at " + Formats.time(time)).orElse(idle);
    out.answer(
        "The schedule " + Text.quote(name) + " is stored, and " + next + ".",
        AdminJson.schedule(stored));
    stored.expression().map(CronPreview::warnings).ifPresent(all -> all.forEach(out::note));
    return ExitCode.OK;
  }
}
