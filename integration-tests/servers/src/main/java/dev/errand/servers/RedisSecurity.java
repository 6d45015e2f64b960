package dev.errand.servers;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** How the servers of a group are protected, among themselves and from clients. */
public final class RedisSecurity {
  /** No password and no TLS. */
  public static final RedisSecurity NONE = new RedisSecurity(Optional.empty());

  static final String PASSWORD = "data-secret";
  static final String SENTINEL_PASSWORD = "sentinel-secret";

  private final Optional<Certificates> certificates;

  private RedisSecurity(Optional<Certificates> certificates) {
    this.certificates = certificates;
  }

  /** TLS everywhere, one password for the data, and another for the sentinels. */
  public static RedisSecurity passwordsAndTls(Certificates certificates) {
    return new RedisSecurity(Optional.of(certificates));
  }

  boolean isOn() {
    return certificates.isPresent();
  }

  /** TLS, if it is on, and then these lines. */
  List<String> config(String... lines) {
    List<String> config = new ArrayList<>();
    certificates.ifPresent(made -> config.addAll(made.redisConfig()));
    config.addAll(List.of(lines));
    return config;
  }

  RedisProcess startNode(String... lines) {
    List<String> config = config(lines);
    if (isOn()) {
      config.addAll(List.of("requirepass " + PASSWORD, "masterauth " + PASSWORD));
    }
    return RedisProcess.start(config.toArray(String[]::new));
  }

  String url(String scheme, List<RedisProcess> hosts, List<String> parameters) {
    List<String> query = new ArrayList<>(parameters);
    certificates.ifPresent(made -> query.addAll(List.of("tls=true", "ca=" + made.ca())));
    return scheme
        + (isOn() ? "://:" + PASSWORD + "@" : "://")
        + String.join(",", hosts.stream().map(h -> Ports.HOST + ":" + h.servicePort()).toList())
        + (query.isEmpty() ? "" : "?" + String.join("&", query));
  }
}
