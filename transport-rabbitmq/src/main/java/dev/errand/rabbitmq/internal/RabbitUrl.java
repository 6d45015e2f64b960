package dev.errand.rabbitmq.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.rabbitmq.client.Address;
import dev.errand.internal.Text;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.File;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * A checked URL. The client's own parser is not used: its errors quote the password, and it takes
 * one host.
 *
 * @param tls null for a plain connection
 * @param timeout the bound on a request, and on each stage of connecting
 */
record RabbitUrl(
    List<Address> hosts,
    String user,
    String password,
    String virtualHost,
    @Nullable SSLContext tls,
    Duration timeout,
    Duration heartbeat) {

  private static final Pattern FORM =
      Pattern.compile(
          "(?i:amqp(?<secure>s)?)://(?:(?<user>[^:/?#@]*)(?::(?<password>[^/?#@]*))?@)?"
              + "(?<hosts>[^/?#@]*)(?:/(?<vhost>[^/?#@]*))?(?:\\?(?<query>[^#@]*))?");
  private static final Pattern HOST =
      Pattern.compile("(?:\\[(?<v6>[0-9a-fA-F:.]+)]|(?<name>[\\w.-]+))(?::(?<port>\\d{1,5}))?");
  private static final Pattern PERIOD = Pattern.compile("([1-9]\\d{0,5})(ms|s|m)");
  private static final List<String> PARAMETERS =
      List.of("timeout", "heartbeat", "ca", "cert", "key");

  static RabbitUrl parse(String url) {
    Matcher parts = FORM.matcher(url);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "A RabbitMQ URL is amqp://user:password@host:port/virtual-host, or the same with amqps."
              + " In a password or a virtual host, percent-encode # as %23, / as %2F, ? as %3F and"
              + " @ as %40.");
    }
    boolean secure = parts.group("secure") != null;
    List<Address> hosts = hosts(parts.group("hosts"), secure ? 5671 : 5672);
    Map<String, String> parameters = parameters(parts.group("query"));
    if (!secure && parameters.keySet().stream().anyMatch(List.of("ca", "cert", "key")::contains)) {
      throw new IllegalArgumentException("The parameters ca, cert and key need amqps://.");
    }
    String user = decode(parts.group("user"), "guest");
    return new RabbitUrl(
        hosts,
        user,
        decode(parts.group("password"), user.equals("guest") ? "guest" : ""),
        decode(parts.group("vhost"), "/"),
        secure ? tls(parameters) : null,
        period("timeout", parameters.getOrDefault("timeout", "10s")),
        period("heartbeat", parameters.getOrDefault("heartbeat", "15s")));
  }

  /** How a message names the broker. */
  @Override
  public String toString() {
    return "RabbitMQ at "
        + hosts.stream().map(host -> host.getHost() + ":" + host.getPort()).collect(joining(","));
  }

  private static List<Address> hosts(String text, int defaultPort) {
    List<Address> hosts = new ArrayList<>();
    for (String each : text.split(",", -1)) {
      Matcher host = HOST.matcher(each);
      boolean matches = host.matches();
      int port =
          matches && host.group("port") != null
              ? Integer.parseInt(host.group("port"))
              : defaultPort;
      if (!matches || port < 1 || port > 65_535) {
        throw new IllegalArgumentException(
            "The RabbitMQ URL has a wrong host or port. Write it as in amqp://localhost:5672.");
      }
      hosts.add(new Address(host.group(host.group("v6") != null ? "v6" : "name"), port));
    }
    return List.copyOf(hosts);
  }

  private static Map<String, String> parameters(@Nullable String query) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : query == null || query.isEmpty() ? new String[0] : query.split("&", -1)) {
      String[] sides = pair.split("=", 2);
      if (!PARAMETERS.contains(sides[0])) {
        throw new IllegalArgumentException(
            "The RabbitMQ URL has the unknown parameter %s. The known ones are: %s."
                .formatted(Text.quote(sides[0]), String.join(", ", PARAMETERS)));
      }
      parameters.put(sides[0], decode(sides.length == 2 ? sides[1] : null, ""));
    }
    return parameters;
  }

  private static Duration period(String name, String text) {
    Matcher period = PERIOD.matcher(text);
    if (!period.matches()) {
      throw new IllegalArgumentException(
          "The parameter %s is %s. Write it as in 500ms, 10s or 1m."
              .formatted(name, Text.quote(text)));
    }
    long unit =
        switch (period.group(2)) {
          case "ms" -> 1;
          case "s" -> 1000;
          default -> 60_000;
        };
    return Duration.ofMillis(Math.min(3_600_000, unit * Long.parseLong(period.group(1))));
  }

  private static SSLContext tls(Map<String, String> parameters) {
    if (parameters.containsKey("cert") != parameters.containsKey("key")) {
      throw new IllegalArgumentException("The parameters cert and key go together. Give both.");
    }
    try {
      SslContextBuilder context = SslContextBuilder.forClient().sslProvider(SslProvider.JDK);
      if (parameters.containsKey("ca")) {
        context.trustManager(new File(parameters.get("ca")));
      }
      if (parameters.containsKey("cert") && parameters.containsKey("key")) {
        context.keyManager(new File(parameters.get("cert")), new File(parameters.get("key")));
      }
      return ((JdkSslContext) context.build()).context();
    } catch (SSLException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "TLS cannot be set up. The parameters ca, cert and key must name PEM files, the key as"
              + " unencrypted PKCS #8. "
              + Text.escape(String.valueOf(e.getMessage())),
          e);
    }
  }

  private static String decode(@Nullable String text, String ifEmpty) {
    if (text == null || text.isEmpty()) {
      return ifEmpty;
    }
    // Checked here, because the decoder's own message would quote a part of the password.
    if (Pattern.compile("%(?!\\p{XDigit}{2})").matcher(text).find()) {
      throw new IllegalArgumentException(
          "The RabbitMQ URL has a % that starts no escape. Percent-encode it as %25.");
    }
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }
}
