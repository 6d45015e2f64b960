package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.errand.BackendException;
import dev.errand.Subscription;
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
 * Runs scripts on the master and hears what they publish. Calls from many threads are pipelined on
 * one connection.
 *
 * <p>A call answers or throws {@link BackendException} within the URL's timeout. It may send its
 * script more than once in that time, and never afterwards. An interrupt does not end a call, and
 * is kept.
 */
final class RedisLink implements AutoCloseable {
  private final RedisUrl url;
  private final Dialer dialer;
  private final Locator locator;
  private final ServerCheck check;
  private final Map<Route, Line<StatefulRedisConnection<byte[], byte[]>>> lines =
      new ConcurrentHashMap<>();
  private @Nullable Channels channels;
  private boolean closed;

  private RedisLink(RedisUrl url) {
    this.url = url;
    this.dialer = new Dialer(url);
    this.locator = new Locator(url, dialer);
    this.check = new ServerCheck(url);
  }

  /**
   * Connects.
   *
   * @throws BackendException if the server is down, too old or not a master, or refuses the login
   */
  static RedisLink open(RedisUrl url) {
    RedisLink link = new RedisLink(url);
    try {
      Route first = new Route(0, false);
      // Each step of a dial has its own timeout, and the step that fails gives the better message.
      int steps = 3 * (url.topology().hosts().size() + 2);
      link.line(first).connection(new Deadline(url.timeout().multipliedBy(steps)));
      if (link.isCluster()) {
        link.line(first).close();
        link.lines.remove(first);
      }
      return link;
    } catch (RuntimeException e) {
      link.close();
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
        line(new Route(slot(key), false)),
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
        line(new Route(slot(key), true)),
        script.name(),
        (connection, deadline) -> {
          List<Object> reply = evaluate(connection, deadline, script, key, args);
          awaitReplicas(connection, deadline);
          return reply;
        });
  }

  /**
   * Listens to a channel, and returns once the server has confirmed. The callbacks run on the
   * link's threads, so they must not block or call the link.
   *
   * @param onMissed runs after a reconnect, when the subscription is live again
   */
  Subscription subscribe(byte[] channel, Consumer<byte[]> onMessage, Runnable onMissed) {
    return channels(channel).subscribe(channel, onMessage, onMissed);
  }

  @Override
  public void close() {
    List<Line<?>> open = new ArrayList<>();
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      open.addAll(lines.values());
      if (channels != null) {
        open.add(channels.line());
      }
    }
    open.forEach(Line::close);
    open.forEach(Line::awaitClosed);
    dialer.close();
  }

  private List<Object> evaluate(
      StatefulRedisConnection<byte[], byte[]> connection,
      Deadline deadline,
      Script script,
      byte[] key,
      List<byte[]> args)
      throws ExecutionException, TimeoutException {
    try {
      return deadline.await(send(connection, CommandType.EVALSHA, script.sha1(), key, args));
    } catch (ExecutionException e) {
      if (!Faults.code(e).equals("NOSCRIPT")) {
        throw e;
      }
      // EVAL loads and runs in one step, so no flush can come between the two.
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

  private Line<StatefulRedisConnection<byte[], byte[]>> line(Route route) {
    Line<StatefulRedisConnection<byte[], byte[]>> line = lines.get(route);
    if (line != null) {
      return line;
    }
    synchronized (this) {
      requireOpen();
      return lines.computeIfAbsent(route, r -> Line.start(url, locator, r.slot(), this::dial));
    }
  }

  /** On a Cluster, listens where the scripts run, so that no hint has to cross between nodes. */
  private synchronized Channels channels(byte[] channel) {
    requireOpen();
    if (channels == null) {
      int slot = lines.keySet().stream().map(Route::slot).findAny().orElse(slot(channel));
      channels = new Channels(url, dialer, locator, slot);
    }
    return channels;
  }

  private StatefulRedisConnection<byte[], byte[]> dial(Address master) {
    StatefulRedisConnection<byte[], byte[]> connection = dialer.commands(master);
    try {
      check.verify(master, connection);
      return connection;
    } catch (RuntimeException e) {
      Dialer.hangUp(connection);
      throw e;
    }
  }

  private void requireOpen() {
    if (closed) {
      throw Line.closedFailure(url);
    }
  }

  private boolean isCluster() {
    return url.topology() instanceof RedisUrl.Cluster;
  }

  private int slot(byte[] key) {
    return isCluster() ? SlotHash.getSlot(key) : 0;
  }

  /** WAIT blocks its connection, so the scripts that it follows have one of their own. */
  private record Route(int slot, boolean waits) {}
}
