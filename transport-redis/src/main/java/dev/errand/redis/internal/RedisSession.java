package dev.errand.redis.internal;

import dev.errand.RunState;
import dev.errand.spi.Exchange;
import dev.errand.spi.Notice;
import dev.errand.spi.Settlement;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * One worker's session. It numbers its exchanges, and a number is also the token of that exchange's
 * claims, so the server can tell a request that it has already applied.
 */
final class RedisSession implements WorkerSession {
  private static final int SETTLE_SUCCEEDED = LuaConstants.integer("SETTLE_SUCCEEDED");
  private static final int SETTLE_RETRIED = LuaConstants.integer("SETTLE_RETRIED");
  private static final int SETTLE_FAILED = LuaConstants.integer("SETTLE_FAILED");
  private static final int SETTLE_RELEASED = LuaConstants.integer("SETTLE_RELEASED");
  private static final int SETTLE_DROPPED = LuaConstants.integer("SETTLE_DROPPED");
  private static final int SETTLE_LIMITED = LuaConstants.integer("SETTLE_LIMITED");
  private static final int SETTLE_SUSPENDED = LuaConstants.integer("SETTLE_SUSPENDED");

  private final Namespace namespace;
  private final WorkerSpec spec;
  private final long number = Namespace.randomNumber();
  private long token = Namespace.randomNumber();

  /** The sequence number of the request that has had no reply. */
  private OptionalLong unanswered = OptionalLong.empty();

  private long answeredHeartbeats;

  RedisSession(Namespace namespace, WorkerSpec spec) {
    this.namespace = namespace;
    this.spec = spec;
  }

  @Override
  public Holdings heartbeat(byte[] description) {
    Reply reply =
        namespace.run("heartbeat", request(2).bytes(description).number(answeredHeartbeats));
    answeredHeartbeats++;
    return new Holdings(
        Set.copyOf(Reply.splitIds(reply.bytes())),
        Set.copyOf(Reply.splitIds(reply.bytes())),
        notices(reply));
  }

  @Override
  public Exchange.Reply exchange(Exchange exchange) {
    if (!unanswered.equals(OptionalLong.of(exchange.sequence()))) {
      token++;
      unanswered = OptionalLong.of(exchange.sequence());
    }
    RequestWriter request = request(7).number(token).list(exchange.reports().size());
    exchange
        .reports()
        .forEach(
            report ->
                request.list(3).text(report.id()).number(report.token()).bytes(report.progress()));
    request.list(exchange.settlements().size());
    exchange.settlements().forEach(settlement -> write(request, settlement));
    request.list(exchange.shares().size());
    exchange.shares().forEach(request::number);
    request.number(exchange.firstQueue()).flag(exchange.emptyHanded()).flag(exchange.recover());
    Reply reply =
        exchange.settlements().isEmpty()
            ? namespace.run("exchange", request)
            : namespace.runDurably("exchange", request);
    unanswered = OptionalLong.empty();
    long now = reply.number();
    long nextAt = reply.number();
    boolean registered = reply.number() == 1;
    boolean loneRunWaits = reply.number() == 1;
    List<Optional<RunState>> settled = new ArrayList<>(exchange.settlements().size());
    for (byte digit : reply.bytes()) {
      settled.add(digit == '0' ? Optional.empty() : Optional.of(Codes.state(digit - '0')));
    }
    List<Notice> notices = notices(reply);
    return new Exchange.Reply(
        now,
        settled,
        reply.rest(RunRecordReader::claim),
        nextAt < 0 ? Long.MAX_VALUE : nextAt,
        registered,
        loneRunWaits,
        notices);
  }

  @Override
  public boolean isDrained() {
    long skip = 0;
    do {
      skip =
          namespace
              .run(
                  "drained",
                  RequestWriter.of(3).texts(spec.queues()).texts(spec.tasks()).number(skip))
              .number();
    } while (skip > 0);
    return skip == 0;
  }

  @Override
  public void leave() {
    namespace.run("leave", request(0));
  }

  private RequestWriter request(int items) {
    return RequestWriter.of(items + 1)
        .list(4)
        .number(number)
        .number(spec.lease())
        .texts(spec.queues())
        .texts(spec.tasks());
  }

  private static List<Notice> notices(Reply reply) {
    return reply.list().rest(Reply::list).stream()
        .map(
            item ->
                new Notice(
                    item.text(),
                    item.text(),
                    item.text(),
                    Codes.state(item.number()),
                    Codes.reason(item.number())))
        .toList();
  }

  private static void write(RequestWriter writer, Settlement settlement) {
    if (settlement instanceof Settlement.Succeeded succeeded) {
      start(writer, settlement, SETTLE_SUCCEEDED, 1).bytes(succeeded.result());
    } else if (settlement instanceof Settlement.Retried retried) {
      start(writer, settlement, SETTLE_RETRIED, 2).bytes(retried.error()).number(retried.delay());
    } else if (settlement instanceof Settlement.Failed failed) {
      start(writer, settlement, SETTLE_FAILED, 3)
          .bytes(failed.error())
          .number(Codes.of(failed.reason()))
          .flag(failed.attempted());
    } else if (settlement instanceof Settlement.Released released) {
      start(writer, settlement, SETTLE_RELEASED, 1).number(released.delay());
    } else if (settlement instanceof Settlement.Dropped dropped) {
      start(writer, settlement, SETTLE_DROPPED, 1).bytes(dropped.message());
    } else if (settlement instanceof Settlement.Limited limited) {
      start(writer, settlement, SETTLE_LIMITED, 1).bytes(CallCodec.gates(limited.gates()));
    } else {
      start(writer, settlement, SETTLE_SUSPENDED, 1)
          .number(((Settlement.Suspended) settlement).version());
    }
  }

  private static RequestWriter start(
      RequestWriter writer, Settlement settlement, int kind, int items) {
    return writer.list(3 + items).text(settlement.id()).number(settlement.token()).number(kind);
  }
}
