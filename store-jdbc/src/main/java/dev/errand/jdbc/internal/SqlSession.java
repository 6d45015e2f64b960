package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.RunState;
import dev.errand.internal.StoredOrder;
import dev.errand.rules.Operation;
import dev.errand.rules.RecordReader;
import dev.errand.rules.RecordWriter;
import dev.errand.rules.SessionRules;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Notice;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One worker's session. Each exchange has a number, which is also the token of its claims. The
 * worker's row keeps the last reply, so that a repeated request gets it again and changes nothing.
 */
final class SqlSession implements WorkerSession {
  private static final SecureRandom RANDOM = new SecureRandom();

  /**
   * After an exchange that needed the namespace's lock, this many further exchanges take that lock
   * from the start, which saves each a restart.
   */
  private static final int LOCKED_EXCHANGES = 4;

  private static final long MIN_TIMEOUT_MILLIS = 1000;

  private final OperationRunner operations;
  private final WorkerSpec spec;
  private final long number = randomNumber();
  private final String name = Long.toString(number);
  private long token = randomNumber();

  /** The sequence number of the request that has had no reply. */
  private OptionalLong unanswered = OptionalLong.empty();

  private int lockedExchanges;

  /** How many requests in a row have failed with a network timeout. */
  private int silences;

  SqlSession(OperationRunner operations, WorkerSpec spec) {
    this.operations = operations;
    this.spec = spec;
  }

  @Override
  public Holdings heartbeat(byte[] description) {
    // The inbox is left to the exchange that follows.
    return renewing(
        Access.ROWS, 0, (operation, storage) -> rules(operation).heartbeat(description));
  }

  @Override
  public Exchange.Reply exchange(Exchange request) {
    if (!unanswered.equals(OptionalLong.of(request.sequence()))) {
      token++;
      unanswered = OptionalLong.of(request.sequence());
    }
    Access access = lockedExchanges > 0 ? Access.NAMESPACE : Access.ROWS;
    Exchange.Reply reply =
        renewing(access, 1, (operation, storage) -> exchange(operation, storage, request));
    unanswered = OptionalLong.empty();
    return reply;
  }

  @Override
  public boolean isDrained() {
    return operations.apply(Access.READ, (operation, storage) -> rules(operation).isDrained());
  }

  @Override
  public void leave() {
    operations.leases.forget(name);
    operations.apply(
        Access.ROWS,
        bounds(0),
        (operation, storage) -> {
          rules(operation).leave();
          return name;
        });
  }

  /** Makes a request that renews the lease. */
  private <T> T renewing(Access access, int inboxBatches, OperationRunner.Rule<T> rule) {
    long beganAt = System.nanoTime();
    try {
      T answer = operations.apply(access, bounds(inboxBatches), rule);
      silences = 0;
      operations.leases.renewed(name, spec.lease(), beganAt);
      operations.channel.workerIsActive();
      return answer;
    } catch (BackendException e) {
      silences += e.getCause() instanceof SQLException cause && SqlErrors.isSilence(cause) ? 1 : 0;
      throw e;
    }
  }

  /**
   * The network timeout is a quarter of the lease, which leaves time to renew the lease on another
   * connection. The timeout doubles with each timeout in a row, since the server may only be slow.
   */
  private OperationRunner.Bounds bounds(int inboxBatches) {
    long timeout = Math.max(MIN_TIMEOUT_MILLIS, spec.lease() / 4) << Math.min(silences, 5);
    return new OperationRunner.Bounds(
        inboxBatches, List.of(), (int) Math.min(Transactor.NETWORK_TIMEOUT_MILLIS, timeout));
  }

  private Exchange.Reply exchange(Operation operation, SqlStorage storage, Exchange request) {
    // This locks the row, so an earlier sending of the request has now either committed or failed.
    byte[] earlier = storage.workers.reply(name);
    RecordReader in = new RecordReader(earlier);
    if (earlier.length > 0 && in.number() == token) {
      return decodeReply(in, rules(operation).claimed(token));
    }
    Exchange.Reply reply = rules(operation).exchange(request, token);
    if (reply.registered()) {
      storage.workers.setReply(name, encodeReply(reply));
    }
    lockedExchanges =
        storage.scope.neededNamespaceLock() ? LOCKED_EXCHANGES : Math.max(0, lockedExchanges - 1);
    return reply;
  }

  private byte[] encodeReply(Exchange.Reply reply) {
    return new RecordWriter()
        .number(token)
        .number(reply.now())
        .list(
            reply.settled(),
            (out, state) -> out.number(state.map(StoredOrder.STATES::indexOf).orElse(-1) + 1))
        .flag(reply.loneRunWaits())
        .list(
            reply.notices(),
            (out, notice) ->
                out.text(notice.id())
                    .text(notice.task())
                    .text(notice.queue())
                    .number(StoredOrder.STATES.indexOf(notice.state()))
                    .text(notice.reason()))
        .toBytes();
  }

  private static Exchange.Reply decodeReply(RecordReader in, List<Claim> claims) {
    long now = in.number();
    List<Optional<RunState>> settled =
        in.list(
            item ->
                Optional.of(item.integer())
                    .filter(code -> code > 0)
                    .map(code -> StoredOrder.STATES.get(code - 1)));
    boolean loneRunWaits = in.flag();
    List<Notice> notices =
        in.list(
            item ->
                new Notice(
                    item.text(),
                    item.text(),
                    item.text(),
                    item.oneOf(StoredOrder.STATES),
                    item.text()));
    return new Exchange.Reply(now, settled, claims, now, true, loneRunWaits, notices);
  }

  private SessionRules rules(Operation operation) {
    return operation.session(number, spec);
  }

  /** A positive number of 56 bits, which leaves room to count up from it and to double it. */
  private static long randomNumber() {
    return (RANDOM.nextLong() >>> 8) + 1;
  }
}
