package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Bytes.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Gate;
import dev.errand.spi.Settlement;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Acts as a worker, one request at a time. */
final class Session {
  private static final int MOST_STEPS = 2_000;

  private final WorkerSession session;
  private final int queues;
  private final Set<String> holding = new HashSet<>();

  Session(TaskStore store, WorkerSpec spec) {
    this.session = store.workers().session(spec);
    this.queues = spec.queues().size();
  }

  static Settlement success(Claim claim) {
    return new Settlement.Succeeded(claim.id(), claim.token(), bytes("result"));
  }

  static Settlement retrial(Claim claim, long delay) {
    return new Settlement.Retried(
        claim.id(), claim.token(), bytes("error " + claim.attempt()), delay);
  }

  WorkerSession raw() {
    return session;
  }

  WorkerSession.Holdings heartbeat() {
    WorkerSession.Holdings holdings = session.heartbeat(bytes("worker"));
    holding.retainAll(holdings.held());
    return holdings;
  }

  /** One exchange, which asks the first queue for the runs and recovers lost workers. */
  Exchange.Reply exchange(List<Settlement> settlements, int wanted) {
    List<Integer> shares = new ArrayList<>(Collections.nCopies(queues, 0));
    shares.set(0, wanted);
    settlements.forEach(settlement -> holding.remove(settlement.id()));
    return send(new Exchange(List.of(), settlements, shares, 0, holding.isEmpty(), true));
  }

  Exchange.Reply send(Exchange request) {
    Exchange.Reply reply = session.exchange(request);
    reply.claims().forEach(claim -> holding.add(claim.id()));
    return reply;
  }

  /**
   * Exchanges until it has this many runs or a quarantined run, or the store has no work undone.
   */
  List<Claim> claim(int wanted) {
    List<Claim> claims = new ArrayList<>();
    for (int step = 0; step < MOST_STEPS; step++) {
      Exchange.Reply reply = exchange(List.of(), Math.min(wanted - claims.size(), Exchange.MOST));
      claims.addAll(reply.claims());
      boolean enough =
          (wanted > 0 && claims.size() == wanted) || claims.stream().anyMatch(Claim::alone);
      if (enough || (reply.nextAt() > reply.now() && reply.claims().size() < Exchange.MOST)) {
        return claims;
      }
    }
    throw new AssertionError("The store still has work undone after " + MOST_STEPS + " exchanges.");
  }

  List<Claim> claimAll() {
    return claim(Integer.MAX_VALUE);
  }

  List<String> claimIds() {
    return claimAll().stream().map(Claim::id).toList();
  }

  /** Claims the next run, which must be there. */
  Claim claimNext() {
    List<Claim> claims = claim(1);
    assertThat(claims).as("the claims").hasSize(1);
    return claims.get(0);
  }

  /** Claims all there is, which must be this run and no other. */
  Claim claimOnly(String id) {
    List<Claim> claims = claimAll();
    assertThat(claims).extracting(Claim::id).containsExactly(id);
    return claims.get(0);
  }

  /** Lets the store do all that time has made due, and claims nothing. */
  void catchUp() {
    claim(0);
  }

  void report(Claim claim, String progress) {
    Exchange.Report report = new Exchange.Report(claim.id(), claim.token(), bytes(progress));
    send(new Exchange(List.of(report), List.of(), Collections.nCopies(queues, 0), 0, false, false));
  }

  Optional<RunState> settle(Settlement settlement) {
    return exchange(List.of(settlement), 0).settled().get(0);
  }

  Optional<RunState> succeed(Claim claim) {
    return settle(success(claim));
  }

  Optional<RunState> retry(Claim claim, long delay) {
    return settle(retrial(claim, delay));
  }

  Optional<RunState> fail(Claim claim) {
    return settle(
        new Settlement.Failed(
            claim.id(), claim.token(), FailureReason.ATTEMPTS_EXHAUSTED, bytes("fatal"), true));
  }

  Optional<RunState> release(Claim claim, long delay) {
    return settle(new Settlement.Released(claim.id(), claim.token(), delay));
  }

  Optional<RunState> limit(Claim claim, Gate... gates) {
    return settle(new Settlement.Limited(claim.id(), claim.token(), List.of(gates)));
  }
}
