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

/**
 * Checks every request before any route or servlet sees it: host, origin, rate limit, guard, token
 * and body size, in that order.
 */
final class AccessFilter implements Filter {
  static final String CHALLENGE = "Bearer realm=\"errand\"";

  private static final String CONTENT_SECURITY_POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  private static final Set<String> HEALTH =
      Set.of("/health/live", "/health/ready", "/health/started");

  private final Settings settings;
  private final OriginChecks origins;
  private final RateLimiter rateLimiter;
  private final @Nullable TokenAuthenticator token;

  AccessFilter(Settings settings, @Nullable TokenAuthenticator token) {
    this.settings = settings;
    this.origins = new OriginChecks(settings.address(), settings.hosts());
    this.rateLimiter = new RateLimiter(settings.rateLimit(), System::nanoTime);
    this.token = token;
  }

  @Override
  public void doFilter(ServletRequest in, ServletResponse out, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest request = (HttpServletRequest) in;
    HttpServletResponse response = (HttpServletResponse) out;
    response.setHeader("Content-Security-Policy", CONTENT_SECURITY_POLICY);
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

  /**
   * Returns the request to pass on, or null if it has been answered. Exemptions match the whole raw
   * path.
   */
  private @Nullable HttpServletRequest admit(
      HttpServletRequest request, HttpServletResponse response) throws IOException {
    String path = request.getRequestURI();
    boolean health = HEALTH.contains(path);
    // On a network, probes and scrapers use host names that nobody can list in advance.
    if (settings.address().isLoopback() || !(health || settings.servesOnlyMonitoring())) {
      origins.checkHost(request.getHeader("Host"));
    }
    origins.checkSite(request, path);
    if (health) {
      return request;
    }
    if (!rateLimiter.allows(request.getRemoteAddr())) {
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
        && !StaticPages.isAsset(path)
        && !(page ? token.admits(request, false) : token.admits(request))) {
      response.setHeader("WWW-Authenticate", CHALLENGE);
      if (page) {
        StaticPages.askForToken(response);
        return null;
      }
      throw new ProblemException(401, "The token is missing or wrong. Send it as a Bearer token.");
    }
    return new BufferedRequest(request, settings.bodyLimit());
  }

  private boolean passesGuard(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    Guard guard = settings.guard();
    boolean allowed;
    try {
      allowed = guard == null || guard.allows(request, response);
    } catch (RuntimeException e) {
      // The message is the application's, and must not reach a client that has not been admitted.
      throw new IllegalStateException("The guard failed.", e);
    }
    int status = response.getStatus();
    if (allowed || response.isCommitted() || status / 100 == 3) {
      return allowed;
    }
    throw new ProblemException(status >= 400 ? status : 403, "The application refused this.");
  }
}
