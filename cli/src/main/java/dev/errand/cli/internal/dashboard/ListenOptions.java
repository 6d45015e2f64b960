package dev.errand.cli.internal.dashboard;

import dev.errand.Errand;
import dev.errand.dashboard.Dashboard;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a command serves HTTP, and to whom, as a picocli mixin. */
public final class ListenOptions {
  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Default: 127.0.0.1:8080. Any address but loopback needs a token.")
  private @Nullable String address;

  @Option(
      names = "--session-lifetime",
      paramLabel = "DURATION",
      description = "How long a browser stays signed in with the token. Default: 12h.")
  private @Nullable Duration sessionLifetime;

  @Mixin private AccessOptions access = new AccessOptions();

  /** Whether any of these options was given. */
  public boolean isGiven() {
    return address != null || sessionLifetime != null || access.isGiven();
  }

  /** A dashboard with these options. */
  public Dashboard.Builder builder(Errand errand) {
    Dashboard.Builder builder = Dashboard.builder(errand);
    Optional.ofNullable(address).ifPresent(builder::listen);
    Optional.ofNullable(sessionLifetime).ifPresent(builder::sessionLifetime);
    return access.applyTo(builder);
  }
}
