package dev.errand.rules;

import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Change;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Receipt;
import dev.errand.spi.Settlement;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** One namespace with one worker and a clock that the test moves. Each helper is one operation. */
abstract class RulesFixture {
  static final long START = 1_000_000;
  static final long LEASE = 30_000;
  static final long RETENTION = 100_000;
  static final long DEAD_LETTER_RETENTION = 200_000;
  static final long SESSION = 1;
  static final byte[] EMPTY = {};
  private static final WorkerSpec WORKER = new WorkerSpec(List.of("q"), Set.of("task"), LEASE);
  private static final StoreSettings SETTINGS =
      new StoreSettings("test", RETENTION, DEAD_LETTER_RETENTION, Optional.empty());

  final TestStorage storage = new TestStorage();
  long now = START;

  /** The hints of the last operation. */
  Map<Topic, Set<String>> hints = Map.of();

  private long lastToken;

  @BeforeEach
  void registerWorker() {
    heartbeat();
  }

  <T> T apply(Function<Operation, T> rule) {
    Operation operation = new Operation(storage, now, SETTINGS);
    T result = rule.apply(operation);
    hints = operation.finish();
    return result;
  }

  List<Receipt> submit(Call... calls) {
    return apply(operation -> operation.runs().submit(Stream.of(calls).map(Call::build).toList()));
  }

  Change cancel(String id) {
    return apply(operation -> operation.runs().cancel(id));
  }

  Change replay(String id) {
    return apply(operation -> operation.deadLetters().replay(List.of(id))).get(0);
  }

  WorkerSession.Holdings heartbeat() {
    return apply(operation -> operation.session(SESSION, WORKER).heartbeat(EMPTY));
  }

  Exchange.Reply exchange(long session, Exchange request) {
    return apply(operation -> operation.session(session, WORKER).exchange(request, ++lastToken));
  }

  /** An exchange of a worker that holds nothing. */
  Exchange.Reply exchange(int wanted, Settlement... settlements) {
    return exchange(
        SESSION, new Exchange(List.of(), List.of(settlements), List.of(wanted), 0, true, false));
  }

  /** Lets another session take back the runs of expired leases. */
  Exchange.Reply recover() {
    return exchange(SESSION + 1, new Exchange(List.of(), List.of(), List.of(0), 0, true, true));
  }

  /** Lets the worker's lease expire, recovers its runs, and registers the worker again. */
  void loseWorker() {
    now += LEASE;
    recover();
    heartbeat();
  }

  List<String> claim(int wanted) {
    return exchange(wanted).claims().stream().map(Claim::id).toList();
  }

  Exchange.Reply maintain() {
    return exchange(0);
  }

  /** The state that the settlement leaves its run in, unless it was discarded. */
  Optional<RunState> settle(Settlement settlement) {
    return exchange(0, settlement).settled().get(0);
  }

  Optional<RunState> succeed(String id) {
    return settle(new Settlement.Succeeded(id, run(id).token, EMPTY));
  }

  void fail(String id) {
    settle(new Settlement.Failed(id, run(id).token, FailureReason.NOT_RETRYABLE, EMPTY, true));
  }

  /** The stored record, or null. */
  RunRecord run(String id) {
    return storage.runs().get(id);
  }

  List<RunState> states(String... ids) {
    return Stream.of(ids).map(id -> run(id).state).toList();
  }

  long count(RunState state) {
    return storage.runs().names().stream().filter(id -> run(id).state == state).count();
  }
}
