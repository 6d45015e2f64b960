package dev.errand.dashboard;

import dev.errand.internal.Text;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where to listen. The host is looked up once, so the address that was checked is the one that is
 * bound.
 *
 * @param host as it stands in a URL
 */
record ListenAddress(String host, InetAddress ip, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:([A-Za-z0-9.-]+|\\[[\\p{XDigit}:.]+])?:)?(\\d{1,5})");

  static ListenAddress parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > 65_535) {
      throw new IllegalArgumentException(
          "The address " + Text.quote(text) + " is not HOST:PORT, such as 127.0.0.1:8080.");
    }
    String host = parts.group(1) == null ? "127.0.0.1" : parts.group(1).toLowerCase(Locale.ROOT);
    try {
      return new ListenAddress(
          host, InetAddress.getAllByName(host)[0], Integer.parseInt(parts.group(2)));
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(
          "The host " + Text.quote(host) + " is unknown. Give an address of this machine.", e);
    }
  }

  boolean isLoopback() {
    return ip.isLoopbackAddress();
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
