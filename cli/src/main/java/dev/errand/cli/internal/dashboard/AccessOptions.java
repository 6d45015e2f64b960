package dev.errand.cli.internal.dashboard;

import dev.errand.dashboard.Dashboard;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Who may use a command's HTTP server, as a picocli mixin. */
public final class AccessOptions {
  private static final String TOKEN_VARIABLE = "ERRAND_TOKEN";

  @Option(
      names = "--token",
      paramLabel = "TOKEN",
      description = "What clients must show. Default: $" + TOKEN_VARIABLE + ", or none.")
  private @Nullable String token;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A further name under which clients reach it, such as a proxy's.")
  private List<String> hosts = new ArrayList<>();

  /** Whether any of these options was given. */
  public boolean isGiven() {
    return token != null || !hosts.isEmpty();
  }

  /** Gives these options to a dashboard. */
  public Dashboard.Builder applyTo(Dashboard.Builder builder) {
    Optional.ofNullable(token)
        .or(() -> Optional.ofNullable(System.getenv(TOKEN_VARIABLE)).filter(it -> !it.isEmpty()))
        .ifPresent(builder::token);
    hosts.forEach(builder::allowHost);
    return builder;
  }
}
