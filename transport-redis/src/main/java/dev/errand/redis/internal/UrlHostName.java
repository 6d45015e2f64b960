package dev.errand.redis.internal;

import io.netty.util.NetUtil;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/**
 * Verifies a server's certificate against the URL's host name when a sentinel or a Cluster node
 * announces the server by IP address. A managed service's certificate has only the name.
 */
final class UrlHostName {
  private UrlHostName() {}

  /**
   * If the engine connects to an IP address, sets its server name (SNI) to the URL's first host
   * name. The JDK accepts a certificate for that name, or else one for the address.
   */
  static void askFor(RedisUrl url, SSLEngine engine) {
    if (!isIpAddress(engine.getPeerHost())) {
      return;
    }
    url.topology().hosts().stream()
        .flatMap(host -> serverName(host.host()))
        .findFirst()
        .ifPresent(
            name -> {
              SSLParameters parameters = engine.getSSLParameters();
              parameters.setServerNames(List.of(name));
              engine.setSSLParameters(parameters);
            });
  }

  private static Stream<SNIHostName> serverName(String host) {
    try {
      return isIpAddress(host)
          ? Stream.empty()
          : Stream.of(new SNIHostName(host.replaceFirst("\\.$", "")));
    } catch (IllegalArgumentException notANameThatTlsAllows) {
      return Stream.empty();
    }
  }

  private static boolean isIpAddress(String host) {
    return NetUtil.isValidIpV4Address(host) || NetUtil.isValidIpV6Address(host);
  }
}
