package dev.errand.dashboard;

import dev.errand.Worker;
import dev.errand.Worker.Health;
import dev.errand.dashboard.internal.BackendMonitor;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Answers probes from what is already known, so that a silent backend cannot delay one. */
final class HealthChecks {
  private final List<CompletableFuture<? extends Worker>> workers;
  private final BackendMonitor backendMonitor;

  HealthChecks(List<CompletableFuture<? extends Worker>> workers, BackendMonitor backendMonitor) {
    this.workers = workers;
    this.backendMonitor = backendMonitor;
  }

  enum Status {
    UP,
    DOWN
  }

  record Verdict(Status status, Optional<String> reason) {}

  void addTo(RoutesConfig http) {
    http.get("/health/live", context -> answer(context, EnumSet.of(Health.STUCK)));
    http.get("/health/started", context -> answer(context, EnumSet.of(Health.STARTING)));
    http.get(
        "/health/ready",
        context -> answer(context, EnumSet.complementOf(EnumSet.of(Health.READY))));
  }

  private void answer(Context context, Set<Health> failing) {
    Optional<String> reason =
        states().stream()
            .filter(failing::contains)
            .findFirst()
            .map(health -> health.name().toLowerCase(Locale.ROOT));
    context
        .status(reason.isEmpty() ? 200 : 503)
        .contentType(Api.JSON)
        .result(JsonBodies.write(new Verdict(reason.isEmpty() ? Status.UP : Status.DOWN, reason)));
  }

  private List<Health> states() {
    return workers.isEmpty()
        ? List.of(backendMonitor.health())
        : workers.stream().map(HealthChecks::stateOf).toList();
  }

  private static Health stateOf(CompletableFuture<? extends Worker> worker) {
    if (!worker.isDone()) {
      return Health.STARTING;
    }
    return worker.isCompletedExceptionally() ? Health.STUCK : worker.join().health();
  }
}
