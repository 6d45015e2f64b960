package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Admin;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import dev.errand.admin.Strikes;
import dev.errand.dashboard.Messages.Changed;
import java.util.List;
import java.util.Optional;

/** Lists, makes and restores strikes. */
final class StrikeRoutes {
  private final Strikes strikes;

  StrikeRoutes(Admin admin) {
    this.strikes = admin.strikes();
  }

  record StrikeTerms(
      @JsonPropertyDescription("Absent for any task.") Optional<String> task,
      @JsonPropertyDescription("Such as width > 4000. Absent for any payload.")
          Optional<String> where) {

    static StrikeTerms of(Strike strike) {
      return new StrikeTerms(strike.task(), strike.condition().map(FieldCondition::toString));
    }

    Strike toStrike() {
      Optional<FieldCondition> condition = where.map(FieldCondition::parse);
      if (task.isPresent()) {
        return condition
            .map(given -> Strike.of(task.get(), given))
            .orElseGet(() -> Strike.of(task.get()));
      }
      return condition
          .map(Strike::ofAnyTask)
          .orElseThrow(() -> new IllegalArgumentException("Give a task, a condition or both."));
    }
  }

  record StrikeList(List<StrikeTerms> items) {}

  List<Route> routes() {
    return List.of(
        Route.get(
            "/strikes",
            "Lists the strikes in force.",
            StrikeList.class,
            request -> new StrikeList(strikes.list().stream().map(StrikeTerms::of).toList())),
        Route.post(
            "/strikes",
            "Puts a strike in force.",
            StrikeTerms.class,
            Changed.class,
            (request, terms) -> new Changed(strikes.strike(terms.toStrike()))),
        Route.post(
            "/strikes/restore",
            "Ends a strike.",
            StrikeTerms.class,
            Changed.class,
            (request, terms) -> new Changed(strikes.restore(terms.toStrike()))));
  }
}
