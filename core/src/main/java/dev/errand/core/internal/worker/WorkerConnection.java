package dev.errand.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.attempt.AttemptRunner;
import dev.errand.core.internal.attempt.Binding;
import dev.errand.core.internal.engine.Engine;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Settlement;
import dev.errand.spi.WorkerSession;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker's side of its session with the store. It performs the actions that the {@link
 * WorkerPlanner} chooses, and gives the runs that it claims to the handlers. Only the worker's own
 * thread sends.
 */
final class WorkerConnection implements AutoCloseable {
  final HandlerPool pool;
  final HeldRuns held;
  final WorkerSignals signals;
  private final Engine engine;
  private final WorkerSettings settings;
  private final WorkerSession session;
  private final Supplier<byte[]> description;
  private final AttemptRunner runner;
  private final ClaimSizer sizer;
  private final ClaimPause pause = new ClaimPause(new SplittableRandom());
  private final QueueShares shares;
  private final WorkerPlanner planner;

  /** See {@link WorkerAction.Wait#batching}. Handlers' threads read it. */
  private volatile boolean batching;

  private long sequence;

  /** An exchange that got no reply. It must be sent again, unchanged, before any other. */
  private @Nullable Request unanswered;

  private boolean idle;

  WorkerConnection(
      Engine engine, WorkerSettings settings, Supplier<byte[]> description, Runnable wake) {
    this.engine = engine;
    this.settings = settings;
    this.description = description;
    this.signals = new WorkerSignals(engine, settings.queues().keySet(), wake);
    this.session = engine.store.workers().session(settings.spec());
    this.runner = new AttemptRunner(engine);
    this.sizer = new ClaimSizer(settings.prefetch());
    this.held = new HeldRuns(engine, sizer);
    this.shares = new QueueShares(settings.queues());
    this.pool = new HandlerPool(settings.concurrency(), settings.threadFactory(), this::execute);
    this.planner = new WorkerPlanner(settings.lease(), sizer, pause, System.nanoTime());
  }

  /**
   * Does one iteration of the worker's loop: sends a heartbeat if one is due, and then an exchange
   * if one is due. After a {@link BackendException} the next call resumes with the same request.
   *
   * @return how many nanoseconds may pass before the next call, unless something wakes the worker
   */
  long iterate(boolean claiming) {
    idle = false;
    batching = false;
    if (unanswered != null) {
      send(unanswered);
    }
    signals.subscribe();
    while (true) {
      long now = System.nanoTime();
      stopCancelledRuns();
      handBackLateRuns(claiming, now);
      WorkerState state = state(claiming);
      WorkerAction action = planner.next(state, now);
      if (action instanceof WorkerAction.Wait wait) {
        batching = wait.batching();
        // Check the pool again: the last handler may have started and finished since the state was
        // read, without waking this thread.
        return batching && pool.waiting() == 0 ? 0 : wait.nanos();
      }
      if (action instanceof WorkerAction.SendExchange exchange) {
        send(prepare(exchange, claiming, now));
        return 0;
      }
      heartbeat(state, now);
    }
  }

  /** Whether the last iteration ended with an exchange that found nothing, with nothing held. */
  boolean wasIdle() {
    return idle;
  }

  boolean isEmpty() {
    return held.size() == 0
        && !held.hasSettlements()
        && (unanswered == null || unanswered.batch.settlements().isEmpty());
  }

  boolean isDrained() {
    return session.isDrained();
  }

  /** Ends the lease. Runs that an unanswered request may have claimed are first handed back. */
  void leave() {
    while (unanswered != null || !isEmpty()) {
      signals.requestExchange();
      iterate(false);
    }
    session.leave();
  }

  /** Notes that an iteration has thrown. */
  void failed() {
    planner.requestFailed(System.nanoTime());
    signals.requestHeartbeatWithoutWaking();
  }

  @Override
  public void close() {
    signals.close();
    pool.close();
  }

  private WorkerState state(boolean claiming) {
    return new WorkerState(
        claiming,
        pool.concurrency(),
        held.size(),
        pool.waiting(),
        held.hasSettlements(),
        held.hasReports(),
        signals.isExchangeRequested(),
        signals.isHeartbeatRequested());
  }

  private void stopCancelledRuns() {
    for (String id = signals.takeCancelledRun(); id != null; id = signals.takeCancelledRun()) {
      held.cancel(id);
    }
  }

  private void handBackLateRuns(boolean claiming, long now) {
    for (Attempt attempt : pool.takeBack(claiming ? now - WorkerPlanner.HAND_BACK_NANOS : now)) {
      sizer.stalled();
      held.finish(attempt, attempt.release(0));
    }
  }

  private void heartbeat(WorkerState state, long now) {
    signals.clearHeartbeatRequest();
    WorkerSession.Holdings stored = session.heartbeat(description.get());
    planner.heartbeatAnswered(state, now);
    held.reconcile(stored);
    stored.notices().forEach(engine.events::noticed);
  }

  private Request prepare(WorkerAction.SendExchange action, boolean claiming, long now) {
    if (signals.takeExchangeRequest()) {
      shares.refill();
    }
    HeldRuns.Batch batch = held.takeBatch(action.withReports());
    List<Integer> claimsPerQueue =
        shares.divide(planner.runsToClaim(claiming, pool.concurrency(), held.size(), now));
    Exchange exchange =
        new Exchange(
            ++sequence,
            batch.reports(),
            batch.settlements(),
            claimsPerQueue,
            shares.first(),
            held.size() == 0 && !held.hasSettlements(),
            action.recover());
    return new Request(action, exchange, batch);
  }

  private void send(Request request) {
    unanswered = request;
    Exchange.Reply reply = session.exchange(request.exchange);
    unanswered = null;
    long now = System.nanoTime();
    planner.exchangeAnswered(request.action, request.exchange, reply, now);
    held.settled(request.batch, reply.settled());
    reply.notices().forEach(engine.events::noticed);
    start(reply, now);
    if (!planner.holdsQuarantinedRun()) {
      shares.claimed(request.exchange.shares(), reply.claims());
    }
    // In virtual time a pause would only make the test wait.
    if (engine.harness == null && request.batch.leavesRunToOthers()) {
      pause.runLeft(reply.now(), now);
    }
    if (!reply.registered()) {
      signals.requestHeartbeat();
    }
    boolean finished = reply.nextAt() > reply.now();
    if (finished && reply.nextAt() != Long.MAX_VALUE) {
      signals.requestExchangeAt(engine.timers.ticksAt(reply.nextAt(), reply.now()));
    }
    idle = finished && reply.registered() && held.isIdle() && !held.hasSettlements();
  }

  private void start(Exchange.Reply reply, long now) {
    List<Attempt> attempts = new ArrayList<>(reply.claims().size());
    Consumer<Attempt> onProgress = this::progressed;
    for (Claim claim : reply.claims()) {
      Binding<?, ?> binding = requireNonNull(settings.bindings().get(claim.task()));
      Attempt attempt = new Attempt(engine, claim, binding, reply.now(), now, onProgress);
      held.add(attempt);
      // Handlers' threads would supply the gates in any order, so a later run could overtake an
      // earlier one at an ordered gate.
      if (AttemptRunner.needsOrderedGates(attempt)) {
        held.finish(attempt, runner.supplyGates(attempt));
      } else {
        attempts.add(attempt);
      }
    }
    pool.add(attempts);
  }

  /** Runs on a handler's thread. */
  private void execute(Attempt attempt) {
    Settlement settlement;
    try {
      settlement = runner.run(attempt);
    } catch (Throwable e) {
      // Too little memory even to describe the failure.
      settlement = attempt.release(1000);
    }
    held.finish(attempt, settlement);
    if (!batching || pool.waiting() == 0) {
      signals.wake();
    }
  }

  private void progressed(Attempt attempt) {
    held.progressed(attempt);
    signals.wake();
  }

  /** An exchange, with what the worker needs to understand its reply. */
  private record Request(
      WorkerAction.SendExchange action, Exchange exchange, HeldRuns.Batch batch) {}
}
