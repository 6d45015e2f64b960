package dev.errand.core.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.errand.RunStatus;
import dev.errand.admin.History;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.admin.Page;
import dev.errand.core.internal.engine.HistoryArchiver;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.run.StatusList;
import dev.errand.core.internal.run.StoredRunStatus;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.ResultStore;
import dev.errand.spi.ResultStore.Position;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;

/** Queries the history, after briefly trying to copy the latest endings to it. */
final class HistoryAdmin implements History {
  private final HistoryArchiver archiver;

  HistoryAdmin(HistoryArchiver archiver) {
    this.archiver = archiver;
  }

  @Override
  public Optional<RunStatus> get(String id) {
    return Ids.isId(id) ? current().get(id).map(HistoryAdmin::status) : Optional.empty();
  }

  @Override
  public Page<RunStatus> list(HistoryQuery query, int size) {
    Checks.between("page size", size, 1, 1000);
    return page(current(), query, size, Position.END);
  }

  @Override
  public Page<RunStatus> list(HistoryQuery query, int size, String cursor) {
    Checks.between("page size", size, 1, 1000);
    int dash = cursor.indexOf('-');
    if (!cursor.matches("[0-9]{1,15}-.*") || !Ids.isId(cursor.substring(dash + 1))) {
      throw new IllegalArgumentException(
          "The cursor " + Text.quote(cursor) + " is not from a page.");
    }
    Position before =
        new Position(Long.parseLong(cursor.substring(0, dash)), cursor.substring(dash + 1));
    return page(archiver.results(), query, size, before);
  }

  @Override
  public HistorySummary summarize(HistoryQuery query) {
    return current().summarize(requireNonNull(query, "query"));
  }

  private static RunStatus status(StoredRun run) {
    return new StoredRunStatus(run, List::of);
  }

  private ResultStore current() {
    ResultStore results = archiver.results();
    archiver.catchUp();
    return results;
  }

  private Page<RunStatus> page(ResultStore results, HistoryQuery query, int size, Position before) {
    requireNonNull(query, "query");
    StatusList page = new StatusList((id, part) -> archiver.results().get(id), id -> List.of());
    Position last = before;
    int remaining = size;
    for (List<StoredRun> runs = results.listSome(query, last, remaining + 1);
        !runs.isEmpty();
        runs = results.listSome(query, last, remaining + 1)) {
      for (StoredRun run : runs) {
        if (remaining-- == 0) {
          return new Page<>(page.toList(), Optional.of(last.endedAt() + "-" + last.id()));
        }
        page.add(run);
        last = new Position(run.endedAt(), run.id());
      }
    }
    return new Page<>(page.toList(), Optional.empty());
  }
}
