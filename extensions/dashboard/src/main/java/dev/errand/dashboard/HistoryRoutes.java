package dev.errand.dashboard;

import dev.errand.Admin;
import dev.errand.admin.History;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.dashboard.Messages.RunPage;
import java.util.List;

/** Lists and sums up the ended runs that a database keeps. */
final class HistoryRoutes {
  private final Admin admin;

  HistoryRoutes(Admin admin) {
    this.admin = admin;
  }

  List<Route> routes() {
    return List.of(
        QueryParameters.paged(
            filtered(
                Route.get(
                    "/history", "Lists ended runs, latest first.", RunPage.class, this::list))),
        filtered(
            Route.get(
                "/history/summary",
                "Counts ended runs, and gives percentiles of their durations.",
                HistorySummary.class,
                request -> history().summarize(query(request)))));
  }

  private static Route filtered(Route route) {
    return route
        .query("task", "Only those of this task.")
        .query("state", "Only those with this ending.")
        .query("key", "Only those with this key.")
        .query("since", "Only those that ended at this instant or later.")
        .query("until", "Only those that ended before this instant.");
  }

  private RunPage list(Request request) {
    HistoryQuery query = query(request);
    int size = QueryParameters.limit(request);
    return RunPage.of(
        request
            .query("cursor")
            .map(cursor -> history().list(query, size, cursor))
            .orElseGet(() -> history().list(query, size)));
  }

  private static HistoryQuery query(Request request) {
    HistoryQuery query = HistoryQuery.all();
    query = request.query("task").map(query::ofTask).orElse(query);
    query = QueryParameters.state(request).map(query::inState).orElse(query);
    query = request.query("key").map(query::withKey).orElse(query);
    query = QueryParameters.time(request, "since").map(query::endedFrom).orElse(query);
    return QueryParameters.time(request, "until").map(query::endedBefore).orElse(query);
  }

  private History history() {
    return admin
        .history()
        .orElseThrow(
            () ->
                new ProblemException(
                    409,
                    "No history is kept. Give the workers and the dashboard a SQL database, with"
                        + " --store jdbc:... or Errands.builder().store(url)."));
  }
}
