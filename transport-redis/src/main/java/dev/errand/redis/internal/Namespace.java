package dev.errand.redis.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.Subscription;
import dev.errand.spi.HintListener;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import java.security.SecureRandom;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/** Runs scripts in one namespace, with one client's settings. */
final class Namespace implements AutoCloseable {
  private static final SecureRandom RANDOM = new SecureRandom();

  final StoreSettings settings;
  private final ScriptClient client;
  private final byte[] metaKey;
  private final String channelPrefix;
  private final long replyRetention;
  private final boolean hasReplicasToWaitFor;
  private final String clientId = Long.toUnsignedString(RANDOM.nextLong(), 36);
  private final AtomicLong requests = new AtomicLong();

  private Namespace(ScriptClient client, RedisUrl url, StoreSettings settings) {
    this.client = client;
    this.settings = settings;
    String prefix = "errand:{" + escape(settings.namespace()) + "}:";
    this.metaKey = (prefix + "meta").getBytes(UTF_8);
    // Pub/sub ignores the database number.
    this.channelPrefix = prefix + url.database() + ":";
    // A request can be sent again only until its timeout.
    this.replyRetention = 2 * url.timeout().toMillis();
    this.hasReplicasToWaitFor = url.waitReplicas() > 0;
  }

  static Namespace open(RedisUrl url, StoreSettings settings) {
    Namespace namespace = new Namespace(ScriptClient.open(url), url, settings);
    try {
      namespace.run("open", RequestWriter.of(0));
      return namespace;
    } catch (RuntimeException e) {
      namespace.close();
      throw e;
    }
  }

  /** A random number of 46 bits above 0, which leaves room to count in a field of 48. */
  static long randomNumber() {
    return (RANDOM.nextLong() >>> 18) + 1;
  }

  Reply run(String script, RequestWriter request) {
    return new Reply(client.run(Scripts.named(script), metaKey, arguments(request, false)));
  }

  /** Waits for replicas too, if the URL asks for that. */
  Reply runDurably(String script, RequestWriter request) {
    return new Reply(
        client.runDurably(
            Scripts.named(script), metaKey, arguments(request, hasReplicasToWaitFor)));
  }

  /**
   * Starts a request for {@link #change} with a unique name, by which the server recognizes a
   * repeat. The caller adds this many items.
   */
  RequestWriter namedRequest(int items) {
    return RequestWriter.of(items + 1).text(clientId + "-" + requests.incrementAndGet());
  }

  /**
   * Runs a script that uses {@code Operation.once}, and reads its answer. Then propagates the
   * change to all dependents and children, since no worker may be running to do that.
   */
  <T> T change(String script, RequestWriter request, Function<Reply, T> reader) {
    Reply reply = runDurably(script, request);
    T answer = reader.apply(reply);
    boolean unfinished = reply.number() == 1;
    while (unfinished) {
      unfinished = run("propagate", RequestWriter.of(0)).number() == 1;
    }
    return answer;
  }

  Subscription subscribe(Topic topic, HintListener listener) {
    byte[] channel = (channelPrefix + topic.name().toLowerCase(Locale.ROOT)).getBytes(UTF_8);
    return client.subscribe(
        channel, message -> listener.hinted(subjects(topic, message)), listener::missed);
  }

  @Override
  public void close() {
    client.close();
  }

  private static List<String> subjects(Topic topic, byte[] message) {
    return switch (topic) {
      case WORK -> List.of(new String(message, UTF_8).split("\n", -1));
      case DOCUMENT -> List.of(new String(message, UTF_8));
      case STOP, ENDED, CHANGED -> Reply.splitIds(message);
    };
  }

  private List<byte[]> arguments(RequestWriter request, boolean waitsForReplicas) {
    return List.of(header(waitsForReplicas), request.toBytes());
  }

  /** Without a clock, the time is left to the server. */
  private byte[] header(boolean waitsForReplicas) {
    RequestWriter writer = RequestWriter.of(7);
    settings
        .clock()
        .ifPresentOrElse(clock -> writer.number(clock.millis()), () -> writer.flag(false));
    return writer
        .number(settings.retention())
        .number(settings.deadLetterRetention())
        .text(channelPrefix)
        .number(replyRetention)
        .flag(settings.notesEndings())
        .flag(waitsForReplicas)
        .toBytes();
  }

  /**
   * Percent-encodes all that could end the hash tag, or match another namespace in a key pattern.
   */
  private static String escape(String namespace) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : namespace.getBytes(UTF_8)) {
      boolean plain = b > 0 && (Character.isLetterOrDigit(b) || b == '.' || b == '_' || b == '-');
      escaped.append(plain ? Character.toString(b) : String.format(Locale.ROOT, "%%%02X", b));
    }
    return escaped.toString();
  }
}
