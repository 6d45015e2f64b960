package dev.errand.dashboard;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.errand.ErrandException;
import dev.errand.admin.Measurements;
import dev.errand.core.Errands;
import dev.errand.dashboard.internal.BackendMonitor;
import dev.errand.dashboard.internal.Charts;
import dev.errand.dashboard.internal.Gauges;
import dev.errand.dashboard.internal.PrometheusScrape;
import dev.errand.dashboard.internal.SharedRead;
import dev.errand.internal.Text;
import io.javalin.Javalin;
import io.javalin.config.JavalinConfig;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.eclipse.jetty.ee10.servlet.FilterHolder;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.jspecify.annotations.Nullable;

/** Puts the parts of a dashboard together, on Javalin. */
final class Server implements AutoCloseable {
  private static final int HEADER_BYTES = 8 << 10;

  private final Settings settings;
  private final Supplier<Measurements> measurements;
  private final @Nullable TokenAuthenticator token;
  private final ScheduledExecutorService readers =
      Executors.newScheduledThreadPool(
          3, new ThreadFactoryBuilder().setNameFormat("errand-dashboard").setDaemon(true).build());
  private final SharedRead<Gauges> gauges;
  private final Charts charts = new Charts(InstantSource.system());
  private final EventStreams streams;
  private final BackendMonitor backendMonitor;
  private final Javalin javalin;
  private final URI uri;

  Server(Settings settings) {
    this.settings = settings;
    this.measurements = Errands.measurements(settings.errand());
    this.token = settings.token() == null ? null : tokenOf(settings, settings.token());
    this.gauges = new SharedRead<>(() -> Gauges.read(settings.errand()), readers, Duration.ZERO);
    this.backendMonitor = new BackendMonitor(settings.errand().admin(), charts::read);
    // However many pages are open, together they cost the backend one read a second.
    SharedRead<Gauges> recent =
        new SharedRead<>(() -> Gauges.read(settings.errand()), readers, Duration.ofSeconds(1));
    this.streams = new EventStreams(() -> Overview.of(recent), this::isStillAdmitted);
    this.javalin = Javalin.create(this::configure);
    ListenAddress address = settings.address();
    try {
      javalin.start(address.ip().getHostAddress(), address.port());
    } catch (Exception e) {
      close();
      throw new ErrandException(
          "Cannot listen on %s: %s. Choose another address."
              .formatted(address, Throwables.getRootCause(e).getMessage()),
          e);
    }
    String host = address.ip().isAnyLocalAddress() ? "localhost" : address.host();
    this.uri = URI.create("http://" + host + ":" + javalin.port() + "/");
    if (!settings.monitoringOnly() || settings.workers().isEmpty()) {
      backendMonitor.start(readers);
    }
  }

  URI uri() {
    return uri;
  }

  @Override
  public void close() {
    streams.close();
    readers.shutdownNow();
    javalin.stop();
  }

  private static TokenAuthenticator tokenOf(Settings settings, String secret) {
    return new TokenAuthenticator(
        secret,
        new Sessions(
            settings.errand(), secret, settings.sessionLifetime(), InstantSource.system()));
  }

  /** An event stream stays open in an outage, when it carries only the error and no data. */
  private boolean isStillAdmitted(HttpServletRequest request) {
    return token == null || token.admits(request, true);
  }

  private void configure(JavalinConfig config) {
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.prefer405over404 = true;
    config.jetty.modifyHttpConfiguration(
        jetty -> {
          // Otherwise Jetty reuses a cached header whose value differs only in case.
          jetty.setHeaderCacheCaseSensitive(true);
          jetty.setRequestHeaderSize(HEADER_BYTES);
        });
    config.jetty.modifyServletContextHandler(this::mount);
    RoutesConfig http = config.routes;
    http.exception(Exception.class, Server::fail);
    http.exception(HttpResponseException.class, Server::unrouted);
    new HealthChecks(settings.workers(), backendMonitor).addTo(http);
    http.get("/metrics", this::scrape);
    if (!settings.monitoringOnly()) {
      List<Route> routes = new ArrayList<>(List.of(StaticPages.info(settings)));
      routes.addAll(Routes.of(settings.errand(), gauges, charts));
      routes.addAll(settings.routes());
      new Api(settings, routes).addTo(http);
      http.get("/api/events", streams::serve);
      StaticPages.addTo(http, settings);
    }
    TokenAuthenticator asked = token;
    if (asked != null && !settings.monitoringOnly()) {
      http.post("/session", context -> asked.signIn(context.req(), context.status(204).res()));
      http.delete("/session", context -> asked.signOut(context.req(), context.status(204).res()));
    }
  }

  private void mount(ServletContextHandler handler) {
    FilterHolder accessFilter = new FilterHolder(new AccessFilter(settings, token));
    accessFilter.setAsyncSupported(true);
    handler.addFilter(accessFilter, "/*", EnumSet.of(DispatcherType.REQUEST));
    settings
        .servlets()
        .forEach(
            (path, servlet) -> {
              ServletHolder holder = new ServletHolder(path, servlet);
              holder.setAsyncSupported(true);
              handler.addServlet(holder, path + "/*");
            });
  }

  private void scrape(Context context) throws Exception {
    long disruptions = settings.workers().isEmpty() ? backendMonitor.disruptions() : 0;
    context
        .contentType(PrometheusScrape.MEDIA_TYPE)
        .result(PrometheusScrape.write(measurements.get(), gauges, disruptions));
  }

  private static void unrouted(HttpResponseException refusal, Context context) {
    String asked = Text.quote(context.req().getMethod() + " " + context.path());
    fail(new ProblemException(refusal.getStatus(), "There is no route " + asked + "."), context);
  }

  private static void fail(Exception thrown, Context context) {
    Problems.Problem problem = Problems.of(thrown);
    context
        .status(problem.status())
        .contentType(Problems.MEDIA_TYPE)
        .result(JsonBodies.write(problem));
  }
}
