package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.BackendException;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Checks the token. A browser sends it once, and from then on a session cookie that does not reveal
 * it.
 */
final class TokenAuthenticator {
  private static final String SCHEME = "Bearer ";
  private static final String COOKIE = "errand-session-";

  private final byte[] token;
  private final Sessions sessions;

  TokenAuthenticator(String token, Sessions sessions) {
    this.token = token.getBytes(UTF_8);
    this.sessions = sessions;
  }

  /**
   * Whether the request has the token, or the cookie of a session.
   *
   * @throws BackendException if it has a cookie that cannot be checked now
   */
  boolean admits(HttpServletRequest request) {
    return bearer(request)
        .map(given -> MessageDigest.isEqual(given.getBytes(UTF_8), token))
        .orElseGet(() -> cookies(request).anyMatch(sessions::isOpen));
  }

  /** As {@link #admits}, with the answer to give while the backend is unreachable. */
  boolean admits(HttpServletRequest request, boolean inAnOutage) {
    try {
      return admits(request);
    } catch (BackendException e) {
      return inAnOutage;
    }
  }

  /**
   * Opens a session for a request that has been admitted. It needs the token itself: if a cookie
   * could get a new cookie, a session would never expire.
   */
  void signIn(HttpServletRequest request, HttpServletResponse response) {
    if (bearer(request).isEmpty()) {
      response.setHeader("WWW-Authenticate", AccessFilter.CHALLENGE);
      throw new ProblemException(401, "Signing in needs the token. Send it as a Bearer token.");
    }
    set(request, response, sessions.open(), sessions.lifetime().plusMillis(999).toSeconds());
  }

  void signOut(HttpServletRequest request, HttpServletResponse response) {
    cookies(request).forEach(sessions::close);
    set(request, response, "", 0);
  }

  private static Optional<String> bearer(HttpServletRequest request) {
    return Optional.ofNullable(request.getHeader("Authorization"))
        .filter(header -> header.regionMatches(true, 0, SCHEME, 0, SCHEME.length()))
        .map(header -> header.substring(SCHEME.length()).strip());
  }

  /**
   * The session cookies of any port, since the instances behind a load balancer may listen on
   * different ones.
   */
  private static Stream<String> cookies(HttpServletRequest request) {
    return Stream.ofNullable(request.getCookies())
        .flatMap(Stream::of)
        .filter(cookie -> cookie.getName().startsWith(COOKIE))
        .map(Cookie::getValue);
  }

  /**
   * The name has the port, as browsers share cookies between the ports of a host. With no Path, the
   * cookie covers wherever a proxy has put the dashboard.
   */
  private static void set(
      HttpServletRequest request, HttpServletResponse response, String value, long seconds) {
    boolean https = String.valueOf(request.getHeader("Origin")).startsWith("https:");
    response.addHeader(
        "Set-Cookie",
        "%s%s=%s; Max-Age=%s; HttpOnly; SameSite=Lax%s"
            .formatted(COOKIE, request.getLocalPort(), value, seconds, https ? "; Secure" : ""));
  }
}
