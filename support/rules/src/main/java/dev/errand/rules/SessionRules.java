package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What a {@link WorkerSession} does in one step. */
public final class SessionRules {
  private final Step step;
  private final long number;
  private final String name;
  private final WorkerSpec spec;

  SessionRules(Step step, long number, WorkerSpec spec) {
    this.step = step;
    this.number = number;
    this.name = Long.toString(number);
    this.spec = spec;
  }

  /** See {@link WorkerSession#heartbeat}. */
  public WorkerSession.Holdings heartbeat(byte[] description) {
    SessionRecord session = new SessionRecord(spec.queues());
    session.description = description;
    step.ledger.sessions().put(name, session);
    renew();
    Set<String> held = new HashSet<>();
    Set<String> stopped = new HashSet<>();
    for (String queue : spec.queues()) {
      Chores.findTakers(step, queue, spec.tasks());
      for (Ledger.Entry entry : Chores.held(step, number, queue, Integer.MAX_VALUE)) {
        held.add(entry.member());
        if (entry.score() % 2 == 1) {
          stopped.add(entry.member());
        }
      }
    }
    return new WorkerSession.Holdings(held, stopped, step.notices);
  }

  /**
   * See {@link WorkerSession#exchange}.
   *
   * @param token for the claims, and above those that the session has used
   */
  public Exchange.Reply exchange(Exchange request, long token) {
    boolean registered = step.ledger.sessions().get(name) != null;
    if (registered) {
      renew();
    }
    spec.queues().forEach(step.ledger.queues()::expect);
    Chores.timers(spec.queues(), request.recover()).forEach(step.ledger::expect);
    request.reports().forEach(report -> step.ledger.runs().expect(report.id()));
    request.settlements().forEach(settlement -> step.ledger.runs().expect(settlement.id()));
    Settlements settlements = new Settlements(step, number);
    request.reports().forEach(settlements::report);
    List<Optional<RunState>> settled =
        request.settlements().stream().map(settlements::settle).toList();
    if (request.recover()) {
      Chores.recover(step);
    }
    Chores.expire(step);
    Chores.promote(step, spec.queues());
    Chores.sweep(step);
    step.news.spread();
    step.pump.wake();
    step.pump.pump();
    Claims claims = new Claims(step, number, token, spec);
    List<Claim> claimed = registered ? claims.claim(request) : List.of();
    step.settle();
    long nextAt =
        claims.isCutShort() ? step.now : Chores.nextAt(step, spec.queues(), request.recover());
    return new Exchange.Reply(
        step.now, settled, claimed, nextAt, registered, claims.loneRunWaits(), step.notices);
  }

  /** See {@link WorkerSession#isDrained}. */
  public boolean isDrained() {
    for (String queue : spec.queues()) {
      for (String lane : step.queue(queue).lanes.keySet()) {
        if (spec.tasks().contains(lane.substring(1))
            && step.ledger.first(Index.lane(queue, lane)) != null) {
          return false;
        }
      }
      if (Stream.of(Index.running(queue), Index.waiting(queue), Index.scheduled(queue))
          .anyMatch(this::hasWork)) {
        return false;
      }
    }
    return true;
  }

  /** The claims of an exchange that took effect, for a session that did not get the reply. */
  public List<Claim> claimed(long token) {
    List<RunRecord> runs = new ArrayList<>();
    for (String queue : spec.queues()) {
      Chores.held(step, number, queue, Integer.MAX_VALUE).stream()
          .map(step::run)
          .filter(run -> run.token == token)
          .sorted(Comparator.comparing(run -> new Ledger.Entry(run.rank(), run.id)))
          .forEach(runs::add);
    }
    runs.forEach(run -> step.ledger.complete(run, RunImage.CALL));
    return runs.stream().map(RunRecord::toClaim).toList();
  }

  /** See {@link WorkerSession#leave}. */
  public void leave() {
    if (step.ledger.sessions().get(name) != null) {
      step.ledger.add(Index.LEASES, 0, name);
      Chores.reap(step, number, Step.BUDGET);
    }
    // The timers that this worker was waiting for are now the others' to keep.
    spec.queues().forEach(queue -> step.hint(Topic.WORK, queue));
  }

  private boolean hasWork(Index index) {
    List<Ledger.Entry> page = step.ledger.upTo(index, Long.MAX_VALUE, Step.BUDGET);
    while (!page.isEmpty()) {
      for (Ledger.Entry entry : page) {
        RunRecord run = step.run(entry);
        if (spec.tasks().contains(run.task) && (run.dueAt <= step.now || run.attempts > 0)) {
          return true;
        }
      }
      Ledger.Entry last = page.get(page.size() - 1);
      Ledger.Entry next = new Ledger.Entry(last.score(), last.member() + '\0');
      page = step.ledger.range(index, next, Long.MAX_VALUE, Step.BUDGET);
    }
    return false;
  }

  private void renew() {
    step.ledger.add(Index.LEASES, Lifecycle.later(step.now, spec.lease()), name);
  }
}
