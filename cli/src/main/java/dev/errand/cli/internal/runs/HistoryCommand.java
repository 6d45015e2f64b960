package dev.errand.cli.internal.runs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.RunState;
import dev.errand.admin.History;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Names;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.input.Paging;
import dev.errand.cli.internal.input.Times;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Durations;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code errand history}. */
@Command(
    name = "history",
    description = "Lists or sums up the ended runs that a database keeps, latest first.",
    footer = {
      "  errand history --task mail.send --state failed --since 2d",
      "  errand history --since 1h --summary",
      "  errand history 01KD2M8Q4T7XW3B9F5HJ6NRVZC"
    })
public final class HistoryCommand extends BackendCommand {
  @Parameters(arity = "0..1", paramLabel = "RUN", description = "Shows this one run.")
  private @Nullable String id;

  @Option(names = "--task", paramLabel = "TASK", description = "Only of this task.")
  private @Nullable String task;

  @Option(names = "--state", paramLabel = "STATE", description = "succeeded, failed or cancelled.")
  private @Nullable RunState state;

  @Option(names = "--key", paramLabel = "KEY", description = "Only with this key.")
  private @Nullable String key;

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description = "Only those that ended since an instant, or a duration ago.")
  private @Nullable String since;

  @Option(names = "--until", paramLabel = "TIME", description = "Only those that ended before.")
  private @Nullable String until;

  @Option(
      names = "--summary",
      description = "Counts them, and gives percentiles of their duration.")
  private boolean summary;

  @Mixin private Paging paging = new Paging();

  @Override
  protected void check() {
    if (id != null
        && (summary || Stream.of(task, state, key, since, until).anyMatch(Objects::nonNull))) {
      throw new IllegalArgumentException("The id of a run goes with no filter and no --summary.");
    }
    query();
  }

  @Override
  protected int run(Errand errand, Output out) {
    History history =
        errand
            .admin()
            .history()
            .orElseThrow(
                () ->
                    new ErrandException(
                        "This backend keeps no history. Give the workers and this command a"
                            + " database with --store jdbc:..., or see recent endings with"
                            + " 'errand runs list'."));
    HistoryQuery query = query();
    if (id != null) {
      String given = id;
      RunText.show(
          out, history.get(Names.runId(id)).orElseThrow(() -> NotFoundException.run(given)));
    } else if (summary) {
      sumUp(history.summarize(query), out);
    } else {
      paging.print(
          out,
          RunText.listing("No ended runs."),
          (size, cursor) ->
              cursor == null ? history.list(query, size) : history.list(query, size, cursor));
    }
    return ExitCode.OK;
  }

  private HistoryQuery query() {
    HistoryQuery query = HistoryQuery.all();
    query = task == null ? query : query.ofTask(task);
    query = state == null ? query : query.inState(state);
    query = key == null ? query : query.withKey(key);
    query = since == null ? query : query.endedFrom(time(since));
    return until == null ? query : query.endedBefore(time(until));
  }

  private static Instant time(String text) {
    return text.matches("\\d{4}-.*")
        ? Times.instant(text)
        : Instant.now().minus(Times.duration(text));
  }

  private static void sumUp(HistorySummary summary, Output out) {
    ObjectNode json =
        JsonText.object()
            .put("succeeded", summary.succeeded())
            .put("failed", summary.failed())
            .put("cancelled", summary.cancelled())
            .putNull("durations");
    String text =
        String.format(
            Locale.ROOT,
            "%,d succeeded, %,d failed, %,d cancelled.",
            summary.succeeded(),
            summary.failed(),
            summary.cancelled());
    if (summary.durations().isPresent()) {
      HistorySummary.Durations times = summary.durations().get();
      json.putObject("durations")
          .put("p50", times.p50().toString())
          .put("p90", times.p90().toString())
          .put("p99", times.p99().toString())
          .put("max", times.max().toString());
      text +=
          " The last attempt took: p50 %s, p90 %s, p99 %s, max %s."
              .formatted(
                  Durations.show(times.p50()),
                  Durations.show(times.p90()),
                  Durations.show(times.p99()),
                  Durations.show(times.max()));
    }
    out.answer(text, json);
  }
}
