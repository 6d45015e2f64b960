package dev.errand.redis.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the master. With Sentinel or Cluster it asks one sentinel or node, and keeps asking that
 * one until it fails or names a master that cannot be reached.
 */
final class MasterLocator {
  private final RedisUrl url;
  private final ConnectionFactory factory;
  private List<Address> knownNodes;
  private Address currentNode;
  private @Nullable StatefulRedisConnection<byte[], byte[]> connection;

  MasterLocator(RedisUrl url, ConnectionFactory factory) {
    this.url = url;
    this.factory = factory;
    this.knownNodes = url.topology().hosts();
    this.currentNode = knownNodes.get(0);
  }

  /**
   * The master now.
   *
   * @param slot matters only on a Cluster
   * @throws BackendException if no sentinel or node can tell
   */
  synchronized Address master(int slot) {
    if (url.topology() instanceof RedisUrl.Single single) {
      return single.host();
    }
    Set<String> failures = new LinkedHashSet<>();
    for (int left = knownNodes.size(); left > 0; left--) {
      try {
        return url.topology() instanceof RedisUrl.Sentinels sentinels
            ? askSentinel(sentinels)
            : askNode(slot);
      } catch (BackendException e) {
        failures.add(String.valueOf(e.getMessage()));
        useNextNode();
      }
    }
    throw new BackendException(
        "Cannot find the master of " + url + ". " + String.join(" ", failures));
  }

  /**
   * Moves on to the next sentinel or node, since one that is cut off from the rest gives stale
   * answers.
   */
  synchronized void useNextNode() {
    if (connection != null) {
      ConnectionFactory.closeAndWait(connection);
      connection = null;
    }
    currentNode = knownNodes.get((knownNodes.indexOf(currentNode) + 1) % knownNodes.size());
  }

  private Address askSentinel(RedisUrl.Sentinels sentinels) {
    List<Object> reply =
        ask(sentinels::login, CommandType.SENTINEL, "GET-MASTER-ADDR-BY-NAME", sentinels.master());
    if (reply.size() < 2) {
      throw new BackendException(
          "The sentinel at "
              + currentNode
              + " knows no master "
              + Text.quote(sentinels.master())
              + ".");
    }
    return address(reply);
  }

  /** Each range of the reply is its first slot, its last slot, its master and its replicas. */
  private Address askNode(int slot) {
    Set<Address> nodes = new LinkedHashSet<>(url.topology().hosts());
    Address master = null;
    for (Object entry : ask(url::login, CommandType.CLUSTER, "SLOTS")) {
      List<?> range = (List<?>) entry;
      range.subList(2, range.size()).forEach(node -> nodes.add(address((List<?>) node)));
      if ((Long) range.get(0) <= slot && slot <= (Long) range.get(1)) {
        master = address((List<?>) range.get(2));
      }
    }
    if (master == null) {
      throw new BackendException(
          "The node at " + currentNode + " knows no master of slot " + slot + ".");
    }
    knownNodes = new ArrayList<>(nodes);
    return master;
  }

  /** An empty host means the host of the node that answered. */
  private Address address(List<?> hostAndPort) {
    String host = Commands.text(hostAndPort.get(0));
    return new Address(
        host.isEmpty() ? currentNode.host() : host,
        Integer.parseInt(Commands.text(hostAndPort.get(1))));
  }

  private List<Object> ask(Supplier<Login> login, CommandType type, String... words) {
    if (connection != null && !connection.isOpen()) {
      ConnectionFactory.closeAndWait(connection);
      connection = null;
    }
    if (connection == null) {
      connection = factory.commands(currentNode, login.get(), 0);
    }
    try {
      return new Deadline(url.timeout()).await(Commands.send(connection, type, words));
    } catch (ExecutionException | TimeoutException e) {
      throw RedisErrors.explain(type + " " + words[0] + " failed at " + currentNode, e);
    }
  }
}
