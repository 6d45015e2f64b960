package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.internal.Text;
import java.net.URLDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link RedisUrl}. {@link java.net.URI} cannot: it has no room for several hosts, and its
 * errors quote the input. Any part of a malformed URL may be a piece of a password, so these errors
 * name the part that is wrong and do not quote it.
 */
final class RedisUrlParser {
  private static final String SENTINEL = "redis-sentinel";
  private static final String CLUSTER = "redis-cluster";
  private static final List<String> SCHEMES = List.of("redis", "rediss", SENTINEL, CLUSTER);
  private static final List<String> PARAMETERS =
      List.of("timeout", "waitReplicas", "tls", "ca", "cert", "key");
  private static final List<String> SENTINEL_PARAMETERS =
      List.of("master", "sentinelUser", "sentinelPassword");
  private static final Pattern PARTS =
      Pattern.compile("([^:/]*)://([^/?]*)(?:/([^?]*))?(?:\\?(.*))?", Pattern.DOTALL);
  private static final Pattern HOST =
      Pattern.compile("(?:([\\w.-]+)|\\[([0-9a-fA-F:.]+)])(?::(.*))?");
  private static final Pattern PERIOD = Pattern.compile("([0-9]{1,7})(ms|s|m)");
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);
  private static final String ENCODE =
      "If it is part of a password, percent-encode it: # as %23, / as %2F, ? as %3F, @ as %40,"
          + " & as %26 and % as %25.";

  private RedisUrlParser() {}

  static RedisUrl parse(String url) {
    Matcher parts = PARTS.matcher(url.strip());
    String scheme = parts.matches() ? parts.group(1).toLowerCase(Locale.ROOT) : "";
    if (!SCHEMES.contains(scheme)) {
      throw wrong("must begin with redis://, rediss://, redis-sentinel:// or redis-cluster://.");
    }
    String authority = parts.group(2);
    int at = authority.indexOf('@');
    if (url.contains("#") || url.chars().filter(c -> c == '@').count() > (at < 0 ? 0 : 1)) {
      throw wrong(
          "has a #, /, ? or @ out of place. "
              + ENCODE
              + (scheme.equals(SENTINEL) ? " The master's name goes in ?master=NAME." : ""));
    }
    Map<String, String> parameters = parameters(scheme, orEmpty(parts.group(4)));
    RedisUrl.Topology topology = topology(scheme, authority.substring(at + 1), parameters);
    String path = orEmpty(parts.group(3));
    int database = path.isEmpty() ? 0 : number(path, 0, 999_999, "database");
    if (database != 0 && scheme.equals(CLUSTER)) {
      throw wrong("names a database, but a Cluster has only database 0. Use a namespace.");
    }
    Login login = at < 0 ? Login.NONE : login(authority.substring(0, at));
    return new RedisUrl(
        topology,
        () -> login,
        database,
        tls(scheme, parameters),
        timeout(parameters),
        number(parameters.getOrDefault("waitReplicas", "0"), 0, 100, "waitReplicas"),
        show(scheme, topology, database));
  }

  private static Map<String, String> parameters(String scheme, String query) {
    List<String> known = new ArrayList<>(PARAMETERS);
    if (scheme.equals(SENTINEL)) {
      known.addAll(SENTINEL_PARAMETERS);
    }
    Map<String, String> parameters = new HashMap<>();
    boolean afterPassword = false;
    for (String pair : query.split("&", -1)) {
      if (pair.isEmpty()) {
        continue;
      }
      int equals = pair.indexOf('=');
      String name = equals < 0 ? pair : pair.substring(0, equals);
      if (!known.contains(name)) {
        boolean safe = !afterPassword && equals > 0 && name.matches("\\w+");
        throw wrong(
            "has an unknown parameter%s. %s:// takes: %s.%s"
                .formatted(
                    safe ? " " + Text.quote(name) : "",
                    scheme,
                    String.join(", ", known),
                    afterPassword ? " " + ENCODE : ""));
      }
      if (equals < 0 || equals == pair.length() - 1) {
        throw wrong("gives no value for " + name + ".");
      }
      if (parameters.put(name, decode(pair.substring(equals + 1))) != null) {
        throw wrong("gives " + name + " twice.");
      }
      afterPassword |= name.equals("sentinelPassword");
    }
    return parameters;
  }

  private static RedisUrl.Topology topology(
      String scheme, String hostList, Map<String, String> parameters) {
    List<Address> hosts = new ArrayList<>();
    for (String host : hostList.split(",", -1)) {
      hosts.add(address(host, scheme.equals(SENTINEL) ? 26379 : 6379));
    }
    if (scheme.equals(CLUSTER)) {
      return new RedisUrl.Cluster(List.copyOf(hosts));
    }
    if (scheme.equals(SENTINEL)) {
      String master = parameters.get("master");
      if (master == null) {
        throw wrong("names no master. Add ?master=NAME.");
      }
      Login login =
          new Login(
              parameters.getOrDefault("sentinelUser", ""),
              parameters.getOrDefault("sentinelPassword", ""));
      return new RedisUrl.Sentinels(List.copyOf(hosts), master, login);
    }
    if (hosts.size() > 1) {
      throw wrong("has several hosts, which only redis-sentinel:// and redis-cluster:// take.");
    }
    return new RedisUrl.Single(hosts.get(0));
  }

  private static Address address(String text, int defaultPort) {
    Matcher host = HOST.matcher(text);
    if (!host.matches()) {
      throw wrong(
          "has a missing or malformed host. The form is redis://user:password@host:6379/0.");
    }
    return new Address(
        host.group(1) != null ? host.group(1) : host.group(2),
        host.group(3) == null ? defaultPort : number(host.group(3), 1, 65_535, "port"));
  }

  /** Text with no colon is a password, as it is to redis-cli. */
  private static Login login(String text) {
    int colon = text.indexOf(':');
    return new Login(
        decode(text.substring(0, Math.max(colon, 0))), decode(text.substring(colon + 1)));
  }

  private static Optional<RedisUrl.Tls> tls(String scheme, Map<String, String> parameters) {
    boolean secure = scheme.equals("rediss");
    String flag = parameters.getOrDefault("tls", String.valueOf(secure));
    if (!flag.equals("true") && (secure || !flag.equals("false"))) {
      throw wrong("has a wrong value for tls: it is true or false, and with rediss:// only true.");
    }
    Optional<Path> ca = file(parameters, "ca");
    Optional<Path> certificate = file(parameters, "cert");
    Optional<Path> key = file(parameters, "key");
    if (certificate.isPresent() != key.isPresent()) {
      throw wrong("has only one of cert and key. A client certificate needs both.");
    }
    if (flag.equals("true")) {
      return Optional.of(
          new RedisUrl.Tls(ca, certificate.map(c -> new RedisUrl.Identity(c, key.orElseThrow()))));
    }
    if (ca.isPresent() || certificate.isPresent()) {
      throw wrong("names a certificate, but TLS is off. Use rediss://, or add tls=true.");
    }
    return Optional.empty();
  }

  private static Optional<Path> file(Map<String, String> parameters, String name) {
    try {
      return Optional.ofNullable(parameters.get(name)).map(Path::of);
    } catch (InvalidPathException quotesTheInput) {
      throw wrong("has a value for " + name + " that is not a path.");
    }
  }

  private static Duration timeout(Map<String, String> parameters) {
    String text = parameters.get("timeout");
    if (text == null) {
      return DEFAULT_TIMEOUT;
    }
    Matcher period = PERIOD.matcher(text);
    long amount = period.matches() ? Long.parseLong(period.group(1)) : 0;
    if (amount == 0) {
      throw wrong("has a wrong timeout. Give a period above 0, such as 500ms, 10s or 1m.");
    }
    return switch (period.group(2)) {
      case "ms" -> Duration.ofMillis(amount);
      case "s" -> Duration.ofSeconds(amount);
      default -> Duration.ofMinutes(amount);
    };
  }

  private static int number(String text, int min, int max, String what) {
    int value = text.matches("[0-9]{1,9}") ? Integer.parseInt(text) : -1;
    if (value < min || value > max) {
      throw wrong("has a wrong " + what + ". Give a number from " + min + " to " + max + ".");
    }
    return value;
  }

  private static String decode(String text) {
    if (Pattern.compile("%(?!\\p{XDigit}{2})").matcher(text).find()) {
      throw wrong("has a % that two hex digits do not follow. " + ENCODE);
    }
    // URLDecoder is made for forms, where a plus is a space.
    return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
  }

  private static String show(String scheme, RedisUrl.Topology topology, int database) {
    return scheme
        + "://"
        + topology.hosts().stream().map(Address::toString).collect(Collectors.joining(","))
        + (database == 0 ? "" : "/" + database)
        + (topology instanceof RedisUrl.Sentinels s ? "?master=" + Text.escape(s.master()) : "");
  }

  private static String orEmpty(@Nullable String group) {
    return group == null ? "" : group;
  }

  private static IllegalArgumentException wrong(String fault) {
    return new IllegalArgumentException("The Redis URL " + fault);
  }
}
