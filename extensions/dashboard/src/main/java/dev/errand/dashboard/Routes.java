package dev.errand.dashboard;

import dev.errand.Errand;
import dev.errand.dashboard.internal.Charts;
import dev.errand.dashboard.internal.Gauges;
import dev.errand.dashboard.internal.SharedRead;
import java.util.ArrayList;
import java.util.List;

/** The routes that every dashboard has. */
final class Routes {
  private Routes() {}

  /** In the order of the OpenAPI document. */
  static List<Route> of(Errand errand, SharedRead<Gauges> gauges, Charts charts) {
    List<Route> routes = new ArrayList<>();
    routes.add(
        Route.get(
            "/overview",
            "Counts what the namespace holds.",
            Overview.class,
            request -> Overview.of(gauges)));
    routes.add(
        Route.get(
                "/activity",
                "Gives what all workers did lately, over time.",
                Charts.Chart.class,
                request -> charts.last(QueryParameters.number(request, "minutes", 5, 60)))
            .query("minutes", "How far back, from 1 to 60. The default is 5."));
    routes.addAll(new QueueRoutes(errand.admin()).routes());
    routes.addAll(new RunRoutes(errand).routes());
    routes.addAll(new DeadLetterRoutes(errand.admin()).routes());
    routes.addAll(new ScheduleRoutes(errand).routes());
    routes.addAll(new StrikeRoutes(errand.admin()).routes());
    routes.addAll(new WorkerRoutes(errand.admin()).routes());
    routes.addAll(new HistoryRoutes(errand.admin()).routes());
    return routes;
  }
}
