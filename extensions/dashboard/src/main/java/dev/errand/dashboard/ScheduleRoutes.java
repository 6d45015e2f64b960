package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Schedule;
import dev.errand.Schedules;
import dev.errand.admin.ScheduleInfo;
import dev.errand.core.CronPreview;
import dev.errand.dashboard.Messages.Changed;
import dev.errand.dashboard.Messages.Named;
import dev.errand.dashboard.Messages.Submitted;
import dev.errand.internal.Text;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Lists, previews and changes schedules. */
final class ScheduleRoutes {
  private static final String WARNINGS = "Where Quartz or Spring would read cron otherwise.";

  private final Errand errand;
  private final Schedules schedules;

  ScheduleRoutes(Errand errand) {
    this.errand = errand;
    this.schedules = errand.schedules();
  }

  record ScheduleList(List<ScheduleInfo> items) {}

  record Times(List<Instant> items, @JsonPropertyDescription(WARNINGS) List<String> warnings) {}

  record Stored(
      @JsonUnwrapped ScheduleInfo schedule,
      @JsonPropertyDescription(WARNINGS) List<String> warnings) {}

  record NewSchedule(
      String name,
      String task,
      @JsonPropertyDescription("JSON as text. The default is null.") Optional<String> payload,
      Optional<String> queue,
      Optional<String> cron,
      @JsonPropertyDescription("That of cron. The default is UTC.") Optional<String> zone,
      @JsonPropertyDescription("In place of cron, such as PT5M.") Optional<Duration> every) {}

  List<Route> routes() {
    return List.of(
        Route.get(
            "/schedules",
            "Lists the schedules.",
            ScheduleList.class,
            request -> new ScheduleList(schedules.list())),
        Route.get(
                "/schedules/preview",
                "Gives the next times of a cron expression.",
                Times.class,
                ScheduleRoutes::preview)
            .query("cron", "The expression, which is required.")
            .query("zone", "The time zone. The default is UTC.")
            .query("count", "How many, from 1 to 100. The default is 5."),
        Route.post(
            "/schedules",
            "Stores a schedule, in place of any with its name.",
            NewSchedule.class,
            Stored.class,
            (request, body) -> put(body)),
        Route.post(
            "/schedules/trigger",
            "Submits an occurrence now.",
            Named.class,
            Submitted.class,
            (request, named) ->
                Submitted.of(
                    schedules.trigger(named.name()).orElseThrow(() -> missing(named.name())))),
        change("pause", "Submits no more occurrences.", schedules::pause),
        change("resume", "Undoes a pause or a stop.", schedules::resume),
        change("remove", "Deletes a schedule.", schedules::remove));
  }

  private Route change(String verb, String summary, Predicate<String> action) {
    return Route.post(
        "/schedules/" + verb,
        summary,
        Named.class,
        Changed.class,
        (request, named) -> {
          Optional<ScheduleInfo.State> before = stateOf(named.name());
          if (!action.test(named.name())) {
            throw missing(named.name());
          }
          return new Changed(!stateOf(named.name()).equals(before));
        });
  }

  private Optional<ScheduleInfo.State> stateOf(String name) {
    return schedules.get(name).map(ScheduleInfo::state);
  }

  private Stored put(NewSchedule body) {
    if (body.cron.isPresent() == body.every.isPresent()) {
      throw new IllegalArgumentException("Give either cron or every.");
    }
    Call<String> call = NamedCalls.of(errand.admin(), body.task, body.payload, body.queue);
    schedules.put(
        body.cron
            .map(cron -> Schedule.cron(body.name, cron, zone(body.zone), call))
            .orElseGet(() -> Schedule.every(body.name, body.every.orElseThrow(), call)));
    return new Stored(
        schedules.get(body.name).orElseThrow(() -> missing(body.name)),
        body.cron.map(CronPreview::warnings).orElse(List.of()));
  }

  private static Times preview(Request request) {
    String cron =
        request
            .query("cron")
            .orElseThrow(() -> new IllegalArgumentException("Give the parameter cron."));
    return new Times(
        CronPreview.times(cron, zone(request.query("zone")), Instant.now())
            .limit(QueryParameters.number(request, "count", 5, 100))
            .toList(),
        CronPreview.warnings(cron));
  }

  private static ZoneId zone(Optional<String> given) {
    String name = given.orElse("UTC");
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          Text.quote(name) + " is not a time zone such as Europe/Paris.", e);
    }
  }

  private static ProblemException missing(String name) {
    return new ProblemException(404, "There is no schedule " + Text.quote(name) + ".");
  }
}
