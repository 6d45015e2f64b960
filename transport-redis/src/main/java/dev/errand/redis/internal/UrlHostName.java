package dev.errand.redis.internal;

import io.netty.util.NetUtil;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/**
 * Lets the URL's host name vouch for a server that a sentinel or a Cluster node announces by its IP
 * address. A managed service's certificate has only the name.
 */
final class UrlHostName {
  private UrlHostName() {}

  /**
   * If the engine dials an IP address, has it ask for the URL's first host name. The JDK accepts a
   * certificate for the name that it asked for, or else one for the address that it dialled.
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
