package dev.errand.rules;

import static dev.errand.rules.Constants.BUDGET;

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

/** What a {@link WorkerSession} does in one operation. */
public final class SessionRules {
  private final Operation operation;
  private final long number;
  private final String name;
  private final WorkerSpec spec;

  SessionRules(Operation operation, long number, WorkerSpec spec) {
    this.operation = operation;
    this.number = number;
    this.name = Long.toString(number);
    this.spec = spec;
  }

  /** See {@link WorkerSession#heartbeat}. */
  public WorkerSession.Holdings heartbeat(byte[] description) {
    SessionRecord session = new SessionRecord(spec.queues());
    session.description = description;
    operation.storage.sessions().put(name, session);
    renew();
    Set<String> held = new HashSet<>();
    Set<String> stopped = new HashSet<>();
    for (String queue : spec.queues()) {
      Maintenance.checkUnknownTasks(operation, queue, spec.tasks());
      for (Storage.Entry entry : Maintenance.held(operation, number, queue, Integer.MAX_VALUE)) {
        held.add(entry.member());
        // An odd score marks a run that ended while held: see RunIndexer.score.
        if (entry.score() % 2 == 1) {
          stopped.add(entry.member());
        }
      }
    }
    return new WorkerSession.Holdings(held, stopped, operation.notices);
  }

  /**
   * See {@link WorkerSession#exchange}.
   *
   * @param token for the claims, and above those that the session has used
   */
  public Exchange.Reply exchange(Exchange request, long token) {
    boolean registered = operation.storage.sessions().get(name) != null;
    if (registered) {
      renew();
    }
    spec.queues().forEach(operation.storage.queues()::preload);
    Maintenance.timers(spec.queues(), request.recover()).forEach(operation.storage::preload);
    request.reports().forEach(report -> operation.storage.runs().preload(report.id()));
    request.settlements().forEach(settlement -> operation.storage.runs().preload(settlement.id()));
    Settlements settlements = new Settlements(operation, number);
    request.reports().forEach(settlements::report);
    List<Optional<RunState>> settled =
        request.settlements().stream().map(settlements::settle).toList();
    if (request.recover()) {
      Maintenance.recover(operation);
    }
    Maintenance.expire(operation);
    Maintenance.promote(operation, spec.queues());
    Maintenance.sweep(operation);
    operation.propagation.propagate();
    operation.gateScheduler.touchDue();
    operation.gateScheduler.releaseWaiters();
    Claims claims = new Claims(operation, number, token, spec);
    List<Claim> claimed = registered ? claims.claim(request) : List.of();
    operation.applyConsequences();
    long nextAt =
        claims.reachedLimit()
            ? operation.now
            : Maintenance.nextAt(operation, spec.queues(), request.recover());
    return new Exchange.Reply(
        operation.now,
        settled,
        claimed,
        nextAt,
        registered,
        claims.hasQuarantinedRun(),
        operation.notices);
  }

  /** See {@link WorkerSession#isDrained}. */
  public boolean isDrained() {
    for (String queue : spec.queues()) {
      for (String lane : operation.queue(queue).lanes.keySet()) {
        if (spec.tasks().contains(lane.substring(1))
            && operation.storage.first(Index.lane(queue, lane)) != null) {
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
      Maintenance.held(operation, number, queue, Integer.MAX_VALUE).stream()
          .map(operation::run)
          .filter(run -> run.token == token)
          .sorted(Comparator.comparing(run -> new Storage.Entry(run.rank(), run.id)))
          .forEach(runs::add);
    }
    runs.forEach(run -> operation.storage.loadOverflow(run, RunCodec.CALL));
    return runs.stream().map(RunRecord::toClaim).toList();
  }

  /** See {@link WorkerSession#leave}. */
  public void leave() {
    if (operation.storage.sessions().get(name) != null) {
      operation.storage.add(Index.LEASES, 0, name);
      Maintenance.recoverSession(operation, number, BUDGET);
    }
    // Wake the other workers, which must now watch the timers that this one was waiting for.
    spec.queues().forEach(queue -> operation.hint(Topic.WORK, queue));
  }

  private boolean hasWork(Index index) {
    List<Storage.Entry> page = operation.storage.upTo(index, Long.MAX_VALUE, BUDGET);
    while (!page.isEmpty()) {
      for (Storage.Entry entry : page) {
        RunRecord run = operation.run(entry);
        if (spec.tasks().contains(run.task) && (run.dueAt <= operation.now || run.attempts > 0)) {
          return true;
        }
      }
      Storage.Entry last = page.get(page.size() - 1);
      Storage.Entry next = new Storage.Entry(last.score(), last.member() + '\0');
      page = operation.storage.range(index, next, Long.MAX_VALUE, BUDGET);
    }
    return false;
  }

  private void renew() {
    operation.storage.add(Index.LEASES, Lifecycle.later(operation.now, spec.lease()), name);
  }
}
