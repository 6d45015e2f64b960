package dev.errand.dashboard;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What every request passes, before any route or servlet sees it. */
final class Gate implements Filter {
  static final String CHALLENGE = "Bearer realm=\"errand\"";

  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  private static final Set<String> HEALTH =
      Set.of("/health/live", "/health/ready", "/health/started");

  private final Settings settings;
  private final Origins origins;
  private final Throttle throttle;
  private final @Nullable Token token;

  Gate(Settings settings, @Nullable Token token) {
    this.settings = settings;
    this.origins = new Origins(settings.address(), settings.hosts());
    this.throttle = new Throttle(settings.rateLimit(), System::nanoTime);
    this.token = token;
  }

  @Override
  public void doFilter(ServletRequest in, ServletResponse out, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) in;
    HttpServletResponse response = (HttpServletResponse) out;
    response.setHeader("Content-Security-Policy", POLICY);
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Referrer-Policy", "same-origin");
    response.setHeader("Cache-Control", "no-store");
    HttpServletRequest admitted;
    try {
      admitted = admit(request, response);
    } catch (RuntimeException e) {
      Problems.send(response, e);
      return;
    }
    if (admitted != null) {
      chain.doFilter(admitted, response);
    }
  }

  /** Null if the request has been answered. Exemptions match the raw path, and match it whole. */
  private @Nullable HttpServletRequest admit(
      HttpServletRequest request, HttpServletResponse response) throws IOException {
    String path = request.getRequestURI();
    boolean health = HEALTH.contains(path);
    // On a network, probes and scrapers come under names that nobody can list in advance.
    if (settings.address().isLoopback() || !(health || settings.showsNoData())) {
      origins.checkHost(request.getHeader("Host"));
    }
    origins.checkSite(request, path);
    if (health) {
      return request;
    }
    if (!throttle.allows(request.getRemoteAddr())) {
      response.setHeader("Retry-After", "1");
      throw new ProblemException(
          429, "The limit is " + settings.rateLimit() + " requests a second. Slow down.");
    }
    if (!passesGuard(request, response)) {
      return null;
    }
    // The page gets its form in an outage too, so that an operator can sign in and see the cause.
    boolean page = path.equals("/") && !settings.monitoringOnly();
    if (token != null
        && !Site.isAsset(path)
        && !(page ? token.admits(request, false) : token.admits(request))) {
      response.setHeader("WWW-Authenticate", CHALLENGE);
      if (page) {
        Site.askForToken(response);
        return null;
      }
      throw new ProblemException(401, "The token is missing or wrong. Send it as a Bearer token.");
    }
    return new ReadRequest(request, settings.bodyLimit());
  }

  private boolean passesGuard(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Guard guard = settings.guard();
    boolean allowed;
    try {
      allowed = guard == null || guard.allows(request, response);
    } catch (RuntimeException e) {
      // Its message is the application's, and not for a client that has not been admitted.
      throw new IllegalStateException("The guard failed.", e);
    }
    int status = response.getStatus();
    if (allowed || response.isCommitted() || status / 100 == 3) {
      return allowed;
    }
    throw new ProblemException(status >= 400 ? status : 403, "The application refused this.");
  }
}
