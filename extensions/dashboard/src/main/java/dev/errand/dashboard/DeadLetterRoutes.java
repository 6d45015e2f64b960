package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Admin;
import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import dev.errand.admin.RunFilter;
import dev.errand.dashboard.Messages.RunPage;
import dev.errand.dashboard.Messages.RunSummary;
import dev.errand.internal.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Predicate;

/** Lists, replays and purges dead letters. */
final class DeadLetterRoutes {
  private static final int MAX_IDS = 1000;
  private static final int SCAN_PAGE_SIZE = 200;

  private final Admin admin;
  private final DeadLetters dead;

  DeadLetterRoutes(Admin admin) {
    this.admin = admin;
    this.dead = admin.deadLetters();
  }

  record DeadLetterPage(
      List<RunSummary> items,
      Optional<String> next,
      @JsonPropertyDescription("Of all dead letters, whatever the filter.") long total) {}

  record Selection(
      @JsonPropertyDescription("Up to 1,000.") Optional<List<String>> ids,
      @JsonPropertyDescription("True, in place of ids.") Optional<Boolean> all,
      @JsonPropertyDescription("Narrows all.") Optional<String> task,
      @JsonPropertyDescription("Narrows all.") Optional<String> queue) {}

  record Handled(
      long count,
      @JsonPropertyDescription("Up to 1,000 that were left alone.") List<Refusal> refused) {}

  record Refusal(String id, String reason) {}

  List<Route> routes() {
    return List.of(
        QueryParameters.paged(
                Route.get(
                    "/dead-letters",
                    "Lists the dead letters, oldest first, or with a filter latest first.",
                    DeadLetterPage.class,
                    this::list))
            .query("task", "Only those of this task.")
            .query("queue", "Only those of this queue."),
        Route.post(
            "/dead-letters/replay",
            "Replays dead letters.",
            Selection.class,
            Handled.class,
            (request, selection) -> handle(selection, dead::replay, dead::replayAll)),
        Route.post(
            "/dead-letters/purge",
            "Deletes dead letters.",
            Selection.class,
            Handled.class,
            (request, selection) -> handle(selection, dead::purge, dead::purgeAll)));
  }

  private DeadLetterPage list(Request request) {
    Optional<RunFilter> filter = filter(request.query("task"), request.query("queue"));
    RunPage page =
        RunPage.of(page(filter, QueryParameters.limit(request), request.query("cursor")));
    return new DeadLetterPage(page.items(), page.next(), dead.count());
  }

  private Page<RunStatus> page(Optional<RunFilter> filter, int size, Optional<String> cursor) {
    if (filter.isEmpty()) {
      return cursor.isEmpty() ? dead.list(size) : dead.list(size, cursor.get());
    }
    return cursor.isEmpty()
        ? admin.runs(filter.get(), size)
        : admin.runs(filter.get(), size, cursor.get());
  }

  private Handled handle(Selection selection, Predicate<String> one, LongSupplier all) {
    Optional<RunFilter> filter = filter(selection.task, selection.queue);
    boolean isAll = selection.all.orElse(false);
    if (isAll == selection.ids.isPresent() || (filter.isPresent() && !isAll)) {
      throw new IllegalArgumentException(
          "Give either \"ids\", or \"all\": true with any task and queue.");
    }
    if (selection.ids.isPresent()) {
      Checks.between("number of ids", selection.ids.get().size(), 0, MAX_IDS);
      return each(selection.ids.get(), one);
    }
    return filter.isEmpty() ? new Handled(all.getAsLong(), List.of()) : each(ids(filter), one);
  }

  /** Collects all ids first, so that a run that fails again is not replayed twice. */
  private List<String> ids(Optional<RunFilter> filter) {
    List<String> ids = new ArrayList<>();
    Optional<String> cursor = Optional.empty();
    do {
      Page<RunStatus> page = page(filter, SCAN_PAGE_SIZE, cursor);
      page.items().forEach(run -> ids.add(run.id()));
      cursor = page.next();
    } while (cursor.isPresent());
    return ids;
  }

  private static Optional<RunFilter> filter(Optional<String> task, Optional<String> queue) {
    RunFilter filter = RunFilter.all().inState(RunState.FAILED);
    filter = task.map(filter::ofTask).orElse(filter);
    filter = queue.map(filter::inQueue).orElse(filter);
    return task.isPresent() || queue.isPresent() ? Optional.of(filter) : Optional.empty();
  }

  private static Handled each(List<String> ids, Predicate<String> one) {
    List<Refusal> refused = new ArrayList<>();
    for (String id : ids) {
      try {
        if (!one.test(id)) {
          refused.add(new Refusal(id, "It is not a dead letter."));
        }
      } catch (BackendException e) {
        throw e;
      } catch (ErrandException e) {
        refused.add(new Refusal(id, String.valueOf(e.getMessage())));
      }
    }
    return new Handled(ids.size() - refused.size(), refused.stream().limit(MAX_IDS).toList());
  }
}
