package dev.errand.redis.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.protocol.CommandType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides whether a server that has just been reached is fit to hold runs. */
final class ServerCheck {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCheck.class);

  private final RedisUrl url;
  private final Set<String> reportedPolicies = ConcurrentHashMap.newKeySet();

  ServerCheck(RedisUrl url) {
    this.url = url;
  }

  /**
   * Throws {@link BackendException} if the server is too old, is not a master, or does not fit the
   * URL.
   */
  void verify(Address address, StatefulConnection<byte[], byte[]> connection) {
    Map<String, String> info;
    try {
      info = info(connection);
    } catch (ExecutionException | TimeoutException e) {
      throw RedisErrors.explain("Cannot read the version of Redis at " + address, e);
    }
    String server = "Redis at " + address;
    String version = info.getOrDefault("redis_version", "unknown");
    if (version.matches("[0-6]\\..*")) {
      throw new BackendException(
          server + " is version " + Text.escape(version) + ". Errand needs 7.0 or later.");
    }
    String mode = info.getOrDefault("redis_mode", info.getOrDefault("server_mode", ""));
    if (mode.equals("sentinel")) {
      throw new BackendException(
          server + " is a sentinel. Use redis-sentinel://" + address + "?master=NAME.");
    }
    if (mode.equals("cluster") && !(url.topology() instanceof RedisUrl.Cluster)) {
      throw new BackendException(
          server + " is a Cluster node. Use redis-cluster://" + address + ".");
    }
    if (List.of("slave", "replica").contains(info.getOrDefault("role", ""))) {
      throw new BackendException(server + " is a READONLY replica. Errand needs the master.");
    }
    report(server, info.getOrDefault("maxmemory_policy", ""));
  }

  /** Of Errand's keys only the kept replies have an expiry, so a volatile policy evicts no run. */
  private void report(String server, String policy) {
    if (policy.equals("noeviction") || !reportedPolicies.add(policy)) {
      return;
    }
    if (policy.isEmpty()) {
      LOG.info("{} does not give its maxmemory-policy through INFO, so it is not checked.", server);
    } else if (policy.startsWith("volatile-")) {
      LOG.info(
          "{} has maxmemory-policy {}, which evicts no run. While its memory is full, a request"
              + " whose reply is lost may take effect twice; noeviction rules that out.",
          server,
          Text.escape(policy));
    } else {
      LOG.warn(
          "{} has maxmemory-policy {}, so runs can vanish when its memory is full. Set it to"
              + " noeviction.",
          server,
          Text.escape(policy));
    }
  }

  /** Reads INFO, since managed servers may refuse CONFIG. */
  private Map<String, String> info(StatefulConnection<byte[], byte[]> connection)
      throws ExecutionException, TimeoutException {
    Deadline deadline = new Deadline(url.timeout());
    Map<String, String> info = new HashMap<>();
    try {
      Commands.text(deadline.await(Commands.send(connection, CommandType.INFO)).get(0))
          .lines()
          .map(line -> line.split(":", 2))
          .filter(field -> field.length == 2)
          .forEach(field -> info.put(field[0], field[1]));
    } catch (ExecutionException e) {
      if (!List.of("NOPERM", "ERR").contains(RedisErrors.code(e))) {
        throw e;
      }
      // ACLs class INFO as dangerous, and a managed server may rename it away. Every user may send
      // HELLO, which tells all but the policy.
      List<Object> hello = deadline.await(Commands.send(connection, CommandType.HELLO, "2"));
      for (int i = 0; i + 1 < hello.size(); i += 2) {
        String name = Commands.text(hello.get(i));
        info.put(name.equals("role") ? name : "redis_" + name, Commands.text(hello.get(i + 1)));
      }
    }
    return info;
  }
}
