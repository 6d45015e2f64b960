package dev.errand.dashboard;

import dev.errand.Errand;
import dev.errand.Worker;
import jakarta.servlet.Servlet;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The options of a {@link Dashboard.Builder}, fixed at its start. */
record Settings(
    Errand errand,
    ListenAddress address,
    @Nullable String token,
    Duration sessionLifetime,
    @Nullable Guard guard,
    Set<String> hosts,
    String title,
    boolean readOnly,
    boolean monitoringOnly,
    int bodyLimit,
    int rateLimit,
    List<CompletableFuture<? extends Worker>> workers,
    Map<String, Servlet> servlets,
    List<Route> routes,
    List<Page> pages) {

  /** Whether the dashboard serves nothing but health and metrics. */
  boolean servesOnlyMonitoring() {
    return monitoringOnly && servlets.isEmpty();
  }

  /** Without the token. */
  @Override
  public String toString() {
    return "the dashboard at " + address;
  }

  record Page(String name, String title, byte[] script) {}
}
