package dev.errand.dashboard;

import static java.util.Objects.requireNonNull;

import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Worker;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import jakarta.servlet.Servlet;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP server for one namespace: the pages, the JSON API under {@code /api}, {@code /metrics}
 * and {@code /health/*}. It keeps the JVM alive until it is closed.
 *
 * <pre>{@code
 * Dashboard dashboard = Dashboard.builder(errand).listen("127.0.0.1:8080").worker(worker).start();
 * }</pre>
 */
public final class Dashboard implements AutoCloseable {
  private final Server server;

  private Dashboard(Server server) {
    this.server = server;
  }

  /**
   * Returns a builder for a dashboard of this client. Closing the dashboard leaves the client open.
   */
  public static Builder builder(Errand errand) {
    return new Builder(requireNonNull(errand, "errand"));
  }

  /** The address that it listens on, with the actual port and a trailing slash. */
  public URI uri() {
    return server.uri();
  }

  /** Stops listening, and ends the open connections. */
  @Override
  public void close() {
    server.close();
  }

  /** Configures and starts a dashboard. Not safe to share between threads. */
  public static final class Builder {
    private final Errand errand;
    private final Set<String> hosts = new HashSet<>();
    private final List<CompletableFuture<? extends Worker>> workers = new ArrayList<>();
    private final Map<String, Servlet> servlets = new LinkedHashMap<>();
    private final List<Route> routes = new ArrayList<>();
    private final Map<String, Settings.Page> pages = new LinkedHashMap<>();
    private ListenAddress address = ListenAddress.parse("127.0.0.1:8080");
    private @Nullable String token;
    private Duration sessionLifetime = Duration.ofHours(12);
    private @Nullable Guard guard;
    private String title = "";
    private boolean readOnly;
    private boolean monitoringOnly;
    private int bodyLimit = 1 << 20;
    private int rateLimit = 100;

    private Builder(Errand errand) {
      this.errand = errand;
    }

    /**
     * Sets the address, as {@code HOST:PORT}, {@code [::1]:PORT} or a port alone, which is on
     * 127.0.0.1. Port 0 takes a free one. The default is {@code 127.0.0.1:8080}.
     *
     * @throws IllegalArgumentException if it has another form, or the host is unknown
     */
    public Builder listen(String hostAndPort) {
      address = ListenAddress.parse(hostAndPort);
      return this;
    }

    /**
     * Requires this token of every request but a health check, as {@code Authorization: Bearer
     * TOKEN}. A browser gets a sign-in form.
     *
     * @throws IllegalArgumentException unless it is 16 or more visible ASCII characters
     */
    public Builder token(String newToken) {
      if (!newToken.matches("[!-~]{16,}")) {
        throw new IllegalArgumentException(
            "A token needs 16 or more ASCII characters, and no space."
                + " Make one with: openssl rand -hex 16");
      }
      token = newToken;
      return this;
    }

    /**
     * Sets how long a browser stays signed in after it has sent the {@link #token}. The default is
     * 12 hours.
     */
    public Builder sessionLifetime(Duration lifetime) {
      sessionLifetime = Checks.positive("session lifetime", lifetime);
      return this;
    }

    /**
     * Sets the application's own check of every request but a health check. If a token is set too,
     * a request must pass both.
     */
    public Builder guard(Guard newGuard) {
      guard = requireNonNull(newGuard, "guard");
      return this;
    }

    /**
     * Accepts this name in the {@code Host} header too, such as that of a proxy. Otherwise the
     * header must be {@code localhost}, the host given to {@link #listen} or an IP address, which
     * must be a loopback address if the dashboard listens on loopback.
     */
    public Builder allowHost(String name) {
      if (!name.matches("[\\w.-]+|\\[[\\p{XDigit}:.]+]")) {
        throw new IllegalArgumentException(
            "The host " + Text.quote(name) + " is not a name alone, such as ops.example.com.");
      }
      hosts.add(name.toLowerCase(Locale.ROOT));
      return this;
    }

    /** Sets whether every route that changes something is refused. The default is false. */
    public Builder readOnly(boolean newReadOnly) {
      readOnly = newReadOnly;
      return this;
    }

    /** Sets a name for the pages to show, such as that of the namespace. */
    public Builder title(String text) {
      title = requireNonNull(text, "title");
      return this;
    }

    /** Sets the maximum size of a request's body, in bytes. The default is 1 MiB. */
    public Builder bodyLimit(int bytes) {
      this.bodyLimit = Checks.between("body limit", bytes, 1, 1 << 30);
      return this;
    }

    /**
     * Sets how many requests a second one address may send, in bursts of twice as many. The default
     * is 100. Health checks do not count.
     */
    public Builder rateLimit(int requestsPerSecond) {
      this.rateLimit = Checks.atLeastOne("rate limit", requestsPerSecond);
      return this;
    }

    /**
     * Leaves out the pages and the API. Health and metrics show no payload and change nothing, so
     * with no {@link #servlet} they may listen on any address without a token.
     */
    public Builder monitoringOnly() {
      this.monitoringOnly = true;
      return this;
    }

    /**
     * Makes the health checks report on this worker. With no worker, they report on the backend.
     */
    public Builder worker(Worker worker) {
      return worker(CompletableFuture.completedFuture(requireNonNull(worker, "worker")));
    }

    /** As {@link #worker(Worker)}, for a worker that starts after the dashboard. */
    public Builder worker(CompletionStage<? extends Worker> worker) {
      workers.add(worker.toCompletableFuture());
      return this;
    }

    /**
     * Serves a path, such as {@code /mcp}, and all below it with a servlet, which may be
     * asynchronous. The token, the guard, the limits and the checks of host and site apply to it.
     * {@link #readOnly} does not, as only the servlet knows which of its requests write.
     *
     * @throws IllegalArgumentException if the path is taken
     */
    public Builder servlet(String path, Servlet servlet) {
      if (!path.matches("(/[\\w-]+)+")
          || path.matches("/(api|assets|health|metrics|pages|session)(/.*)?")
          || servlets.putIfAbsent(path, requireNonNull(servlet, "servlet")) != null) {
        throw new IllegalArgumentException(
            "The path " + Text.quote(path) + " is taken, or is not of the form /name.");
      }
      return this;
    }

    /** Adds a route to the API, and to its OpenAPI document. */
    public Builder route(Route route) {
      routes.add(requireNonNull(route, "route"));
      return this;
    }

    /**
     * Adds a page at {@code #/NAME}, with a link in the navigation.
     *
     * @param name lower-case letters and hyphens
     * @param script a JavaScript module, usually a resource, whose default export draws the page
     * @throws IllegalArgumentException if the name is taken, or the script cannot be read
     */
    public Builder page(String name, String text, URL script) {
      if (!name.matches("[a-z][a-z-]*")
          || StaticPages.PAGES.contains(name)
          || pages.putIfAbsent(name, new Settings.Page(name, text, StaticPages.read(script)))
              != null) {
        throw new IllegalArgumentException(
            "The page " + Text.quote(name) + " is taken, or is not in lower-case letters.");
      }
      return this;
    }

    /**
     * Starts to listen. The backend need not be up.
     *
     * @throws IllegalArgumentException if the address is not loopback, and there is neither a token
     *     nor a guard
     * @throws ErrandException if the address is in use
     */
    public Dashboard start() {
      Settings settings =
          new Settings(
              errand,
              address,
              token,
              sessionLifetime,
              guard,
              Set.copyOf(hosts),
              title,
              readOnly,
              monitoringOnly,
              bodyLimit,
              rateLimit,
              List.copyOf(workers),
              Map.copyOf(servlets),
              List.copyOf(routes),
              List.copyOf(pages.values()));
      if (!address.isLoopback()
          && token == null
          && guard == null
          && !settings.servesOnlyMonitoring()) {
        throw new IllegalArgumentException(
            "Anyone who can reach %s could read payloads and cancel runs. Set a token (ERRAND_TOKEN) or a guard,"
                    .formatted(address)
                + " or listen on 127.0.0.1.");
      }
      return new Dashboard(new Server(settings));
    }
  }
}
