package dev.errand.dashboard;

import com.google.common.net.InetAddresses;
import dev.errand.internal.Text;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Protects an operator's browser against DNS rebinding and cross-site request forgery. */
final class OriginChecks {
  private final ListenAddress address;
  private final Set<String> hosts;

  OriginChecks(ListenAddress address, Set<String> hosts) {
    this.address = address;
    this.hosts = hosts;
  }

  /**
   * Checks the Host header. Another site can point its own name at this server, but the header then
   * has that name, and never an IP address.
   */
  void checkHost(@Nullable String header) {
    if (header == null) {
      return;
    }
    String host = withoutPort(header);
    boolean known =
        host.equals("localhost")
            || host.equals(address.host())
            || hosts.contains(host)
            || (InetAddresses.isUriInetAddress(host)
                && (!address.isLoopback() || InetAddresses.forUriString(host).isLoopbackAddress()));
    if (!known) {
      throw new ProblemException(
          403,
          "This server does not answer to %s. If the name is yours, allow it with --allow-host or"
                  .formatted(Text.quote(host))
              + " allowHost.");
    }
  }

  /** Refuses a cross-site request, except a link that opens the page, which changes nothing. */
  void checkSite(HttpServletRequest request, String path) {
    String site = request.getHeader("Sec-Fetch-Site");
    String origin = request.getHeader("Origin");
    boolean link =
        path.equals("/")
            && request.getMethod().equals("GET")
            && "navigate".equals(request.getHeader("Sec-Fetch-Mode"));
    boolean foreignSite = site != null && !site.equals("same-origin") && !site.equals("none");
    if (!link && (foreignSite || (origin != null && !isOwn(origin, request.getHeader("Host"))))) {
      throw new ProblemException(403, "A page of another site may not use this server.");
    }
  }

  /** A proxy may have put its target in the Host header, so an allowed name counts too. */
  private boolean isOwn(String origin, String host) {
    String authority = origin.replaceFirst("^https?://", "");
    return authority.equalsIgnoreCase(host)
        || (hosts.contains(withoutPort(authority))
            && (host == null || !withoutPort(host).equals(withoutPort(authority))));
  }

  private static String withoutPort(String authority) {
    return authority.replaceFirst(":\\d*$", "").toLowerCase(Locale.ROOT);
  }
}
