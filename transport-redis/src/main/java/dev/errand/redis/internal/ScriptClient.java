package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.errand.BackendException;
import dev.errand.Subscription;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs scripts on the master, and subscribes to what they publish. Calls from many threads are
 * pipelined on one connection.
 *
 * <p>A call returns or throws {@link BackendException} within the URL's timeout. It may send its
 * script more than once in that time, and never afterwards. An interrupt does not end a call, and
 * the thread's interrupt flag stays set.
 */
final class ScriptClient implements AutoCloseable {
  private final RedisUrl url;
  private final ConnectionFactory factory;
  private final MasterLocator locator;
  private final ServerCheck check;
  private final Map<Route, ManagedConnection<StatefulRedisConnection<byte[], byte[]>>> connections =
      new ConcurrentHashMap<>();
  private @Nullable Subscriptions subscriptions;
  private boolean closed;

  private ScriptClient(RedisUrl url) {
    this.url = url;
    this.factory = new ConnectionFactory(url);
    this.locator = new MasterLocator(url, factory);
    this.check = new ServerCheck(url);
  }

  /**
   * Connects.
   *
   * @throws BackendException if the server is down, too old or not a master, or refuses the login
   */
  static ScriptClient open(RedisUrl url) {
    ScriptClient client = new ScriptClient(url);
    try {
      Route first = new Route(0, false);
      // Each stage of connecting has its own timeout, and the stage that fails gives the better
      // message.
      int stages = 3 * (url.topology().hosts().size() + 2);
      client.managedConnection(first).connection(new Deadline(url.timeout().multipliedBy(stages)));
      if (client.isCluster()) {
        client.managedConnection(first).close();
        client.connections.remove(first);
      }
      return client;
    } catch (RuntimeException e) {
      client.close();
      throw e;
    }
  }

  /**
   * Runs a script with one key, and gives its array reply as byte[], Long, List and null. On a
   * Cluster, the key must have a hash tag.
   */
  List<Object> run(Script script, byte[] key, List<byte[]> args) {
    return Requests.make(
        url,
        managedConnection(new Route(slot(key), false)),
        script.name(),
        (connection, deadline) -> evaluate(connection, deadline, script, key, args));
  }

  /** As {@link #run}, and then waits for as many replicas as the URL asks for. */
  List<Object> runDurably(Script script, byte[] key, List<byte[]> args) {
    if (url.waitReplicas() == 0) {
      return run(script, key, args);
    }
    return Requests.make(
        url,
        managedConnection(new Route(slot(key), true)),
        script.name(),
        (connection, deadline) -> {
          List<Object> reply = evaluate(connection, deadline, script, key, args);
          awaitReplicas(connection, deadline);
          return reply;
        });
  }

  /**
   * Listens to a channel, and returns once the server has confirmed. The callbacks run on the
   * client's threads, so they must not block or call the client.
   *
   * @param onMissed runs after a reconnect, when the subscription is live again
   */
  Subscription subscribe(byte[] channel, Consumer<byte[]> onMessage, Runnable onMissed) {
    return subscriptions(channel).subscribe(channel, onMessage, onMissed);
  }

  @Override
  public void close() {
    List<ManagedConnection<?>> open = new ArrayList<>();
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      open.addAll(connections.values());
      if (subscriptions != null) {
        open.add(subscriptions.managedConnection());
      }
    }
    open.forEach(ManagedConnection::close);
    open.forEach(ManagedConnection::awaitClosed);
    factory.close();
  }

  private List<Object> evaluate(
      StatefulRedisConnection<byte[], byte[]> connection,
      Deadline deadline,
      Script script,
      byte[] key,
      List<byte[]> args)
      throws ExecutionException, TimeoutException {
    try {
      return loadAndEvaluate(connection, deadline, script, key, args);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RedisCommandExecutionException reply) {
        throw new ExecutionException(
            new RedisCommandExecutionException(
                script.withSourceLines(String.valueOf(reply.getMessage()))));
      }
      throw e;
    }
  }

  private List<Object> loadAndEvaluate(
      StatefulRedisConnection<byte[], byte[]> connection,
      Deadline deadline,
      Script script,
      byte[] key,
      List<byte[]> args)
      throws ExecutionException, TimeoutException {
    try {
      return deadline.await(send(connection, CommandType.EVALSHA, script.sha1(), key, args));
    } catch (ExecutionException e) {
      if (!RedisErrors.code(e).equals("NOSCRIPT")) {
        throw e;
      }
      // EVAL loads and runs in one command, so no flush can come between the two.
      byte[] source = script.source().getBytes(UTF_8);
      return deadline.await(send(connection, CommandType.EVAL, source, key, args));
    }
  }

  private Future<List<Object>> send(
      StatefulRedisConnection<byte[], byte[]> connection,
      CommandType type,
      byte[] script,
      byte[] key,
      List<byte[]> args) {
    CommandArgs<byte[], byte[]> arguments = Commands.arguments().add(script);
    if (isCluster()) {
      arguments.add(2).add(key).add(SlotGuard.beside(key));
    } else {
      arguments.add(1).add(key);
    }
    for (byte[] arg : args) {
      arguments.add(arg);
    }
    return Commands.send(connection, type, arguments);
  }

  private void awaitReplicas(StatefulRedisConnection<byte[], byte[]> connection, Deadline deadline)
      throws ExecutionException, TimeoutException {
    // The server gives up first, so that the message can say how many replicas it has.
    long millis = Math.max(1, NANOSECONDS.toMillis(deadline.nanosLeft()) / 2);
    CommandArgs<byte[], byte[]> wait = Commands.arguments().add(url.waitReplicas()).add(millis);
    long confirmed =
        (Long) deadline.await(Commands.send(connection, CommandType.WAIT, wait)).get(0);
    if (confirmed < url.waitReplicas()) {
      throw new BackendException(
          ("Only %s of the %s replicas that waitReplicas asks for confirmed a write to %s within"
                  + " %s ms. The master has it, but a failover could lose it.")
              .formatted(confirmed, url.waitReplicas(), url, millis));
    }
  }

  private ManagedConnection<StatefulRedisConnection<byte[], byte[]>> managedConnection(
      Route route) {
    ManagedConnection<StatefulRedisConnection<byte[], byte[]>> managed = connections.get(route);
    if (managed != null) {
      return managed;
    }
    synchronized (this) {
      requireOpen();
      return connections.computeIfAbsent(
          route, r -> ManagedConnection.start(url, locator, r.slot(), this::connect));
    }
  }

  /** On a Cluster, listens where the scripts run, so that no hint has to cross between nodes. */
  private synchronized Subscriptions subscriptions(byte[] channel) {
    requireOpen();
    if (subscriptions == null) {
      int slot = connections.keySet().stream().map(Route::slot).findAny().orElse(slot(channel));
      subscriptions = new Subscriptions(url, factory, locator, slot);
    }
    return subscriptions;
  }

  private StatefulRedisConnection<byte[], byte[]> connect(Address master) {
    StatefulRedisConnection<byte[], byte[]> connection = factory.commands(master);
    try {
      check.verify(master, connection);
      return connection;
    } catch (RuntimeException e) {
      ConnectionFactory.closeAndWait(connection);
      throw e;
    }
  }

  private void requireOpen() {
    if (closed) {
      throw ManagedConnection.closedFailure(url);
    }
  }

  private boolean isCluster() {
    return url.topology() instanceof RedisUrl.Cluster;
  }

  private int slot(byte[] key) {
    return isCluster() ? SlotHash.getSlot(key) : 0;
  }

  /**
   * WAIT blocks its connection, so the scripts that are followed by WAIT have a connection of their
   * own.
   */
  private record Route(int slot, boolean waits) {}
}
