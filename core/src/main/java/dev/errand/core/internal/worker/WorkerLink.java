package dev.errand.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.attempt.AttemptRunner;
import dev.errand.core.internal.attempt.Binding;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.HintListener;
import dev.errand.spi.Settlement;
import dev.errand.spi.Topic;
import dev.errand.spi.WorkerSession;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker's side of its session: when to send what, and what to do with the replies. Other threads
 * only leave it notes and wake it.
 */
final class WorkerLink implements AutoCloseable {
  private static final long MILLIS = 1_000_000;
  private static final long REPORT_NANOS = 100 * MILLIS;
  private static final long HAND_BACK_NANOS = 100 * MILLIS;
  private static final long DRAIN_CHECK_NANOS = 200 * MILLIS;
  private static final long FULL_NANOS = 200 * MILLIS;

  final HandlerPool pool;
  final Holdings holdings;
  private final Engine engine;
  private final WorkerSettings settings;
  private final WorkerSession session;
  private final Supplier<byte[]> description;
  private final Runnable wake;
  private final AttemptRunner runner;
  private final Appetite appetite;
  private final Shares shares;
  private final ClaimPause pause = new ClaimPause(new SplittableRandom());
  private final long heartbeatNanos;
  private final List<Subscription> subscriptions = new ArrayList<>();
  private final Queue<String> stops = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean hinted = new AtomicBoolean();
  private final AtomicBoolean heartbeatDue = new AtomicBoolean(true);
  private volatile boolean gathering;

  private @Nullable Sent unanswered;
  private @Nullable Subscription timer;
  private final AtomicLong timerAt = new AtomicLong(Long.MAX_VALUE);
  private boolean again;
  private boolean mayHaveWork;
  private boolean alone;
  private boolean idle;
  private boolean publishedAsFull;
  private long heartbeatAt;
  private long exchangeAt = System.nanoTime();
  private long reportAt = exchangeAt;
  private long recoverFrom = exchangeAt;

  WorkerLink(Engine engine, WorkerSettings settings, Supplier<byte[]> description, Runnable wake) {
    this.engine = engine;
    this.settings = settings;
    this.description = description;
    this.wake = wake;
    this.session = engine.store.workers().session(settings.spec());
    this.runner = new AttemptRunner(engine);
    this.appetite = new Appetite(settings.prefetch());
    this.holdings = new Holdings(engine, appetite);
    this.shares = new Shares(settings.queues());
    this.pool = new HandlerPool(settings.concurrency(), settings.threadFactory(), this::execute);
    this.heartbeatNanos = Math.min(Timers.nanos(settings.lease()) / 3, 5000 * MILLIS);
  }

  /** Asks for an exchange. Any thread may. */
  void hint() {
    hinted.set(true);
    wake.run();
  }

  /** Asks for a heartbeat. Any thread may. */
  void refresh() {
    heartbeatDue.set(true);
    hint();
  }

  /**
   * Sends what is due. After a {@link BackendException} the next call takes up where this left off.
   *
   * @return how many nanoseconds may pass before the next call, unless something wakes the worker
   */
  long turn(boolean claiming) {
    idle = false;
    if (unanswered != null) {
      send(unanswered);
    }
    subscribe();
    long now = System.nanoTime();
    if (heartbeatDue.getAndSet(false) || now - nextHeartbeatAt() >= 0) {
      heartbeat(now);
    }
    for (String id = stops.poll(); id != null; id = stops.poll()) {
      holdings.cancel(id);
    }
    for (Attempt attempt : pool.takeBack(claiming ? now - HAND_BACK_NANOS : now)) {
      appetite.stalled();
      holdings.finish(attempt, attempt.release(0));
    }
    long paused = claiming && engine.harness == null ? pause.remaining(now) : 0;
    long wait = paused > 0 ? paused : untilExchange(claiming, now);
    if (wait > 0) {
      return Math.min(wait, Math.max(0, nextHeartbeatAt() - now));
    }
    send(request(claiming, now));
    return 0;
  }

  /** Whether the last turn ended with an exchange that found nothing, with nothing held. */
  boolean wasIdle() {
    return idle;
  }

  boolean isEmpty() {
    return holdings.size() == 0
        && !holdings.hasSettlements()
        && (unanswered == null || unanswered.batch.settlements().isEmpty());
  }

  boolean isDrained() {
    return session.isDrained();
  }

  /** Ends the lease. Runs that an unanswered request may have claimed are first handed back. */
  void leave() {
    while (unanswered != null || !isEmpty()) {
      hinted.set(true);
      turn(false);
    }
    session.leave();
  }

  /** After an outage the other workers need time to renew their leases, as this one did. */
  void failed() {
    recoverFrom = System.nanoTime() + 2 * heartbeatNanos;
    heartbeatDue.set(true);
  }

  @Override
  public void close() {
    subscriptions.forEach(Subscription::close);
    if (timer != null) {
      timer.close();
    }
    pool.close();
  }

  private void subscribe() {
    if (subscriptions.isEmpty()) {
      subscriptions.add(
          listen(
              Topic.WORK,
              queues -> {
                if (queues.stream().anyMatch(settings.queues()::containsKey)) {
                  hint();
                }
              }));
    }
    if (subscriptions.size() == 1) {
      subscriptions.add(
          listen(
              Topic.STOP,
              ids -> {
                stops.addAll(ids);
                wake.run();
              }));
    }
  }

  private Subscription listen(Topic topic, Consumer<List<String>> action) {
    return engine.store.subscribe(
        topic,
        new HintListener() {
          @Override
          public void hinted(List<String> subjects) {
            action.accept(subjects);
          }

          @Override
          public void missed() {
            refresh();
          }
        });
  }

  /** A worker that has become full and stays so says that early, since explanations rest on it. */
  private long nextHeartbeatAt() {
    long regular = heartbeatAt + heartbeatNanos;
    long early = exchangeAt + FULL_NANOS;
    return isFull() && !publishedAsFull && early - regular < 0 ? early : regular;
  }

  private boolean isFull() {
    return holdings.size() >= pool.concurrency();
  }

  private void heartbeat(long now) {
    WorkerSession.Holdings stored = session.heartbeat(description.get());
    heartbeatAt = now;
    publishedAsFull = isFull();
    again = true;
    holdings.reconcile(stored);
    stored.notices().forEach(engine.events::noticed);
  }

  private long untilExchange(boolean claiming, long now) {
    long since = now - exchangeAt;
    boolean busy = pool.waiting() > 0;
    long gather = appetite.gatherNanos();
    gathering = busy && since < gather;
    // Read again: the last handler may have finished without waking this thread.
    if (gathering && pool.waiting() > 0) {
      return gather - since;
    }
    gathering = false;
    if (again
        || hinted.get()
        || holdings.hasSettlements()
        || (mayHaveWork && wanted(claiming, now) > 0)) {
      return 0;
    }
    long wait = busy ? HAND_BACK_NANOS / 4 : Long.MAX_VALUE;
    wait = holdings.hasReports() ? Math.min(wait, reportAt + REPORT_NANOS - now) : wait;
    return claiming && appetite.isDraining(now) ? Math.min(wait, DRAIN_CHECK_NANOS - since) : wait;
  }

  private int wanted(boolean claiming, long now) {
    alone &= holdings.size() > 0;
    return claiming && !alone ? appetite.wanted(pool.concurrency(), holdings.size(), now) : 0;
  }

  private Sent request(boolean claiming, long now) {
    if (hinted.getAndSet(false)) {
      shares.refill();
    }
    boolean withReports = now - reportAt >= REPORT_NANOS && holdings.hasReports();
    reportAt = withReports ? now : reportAt;
    Holdings.Batch batch = holdings.takeBatch(withReports);
    int wanted = wanted(claiming, now);
    List<Integer> division = shares.divide(wanted);
    boolean emptyHanded = holdings.size() == 0 && !holdings.hasSettlements();
    Exchange exchange =
        new Exchange(
            batch.reports(),
            batch.settlements(),
            division,
            shares.first(),
            emptyHanded,
            now - recoverFrom >= 0);
    return new Sent(exchange, batch, wanted);
  }

  private void send(Sent sent) {
    unanswered = sent;
    Exchange.Reply reply = session.exchange(sent.exchange);
    unanswered = null;
    exchangeAt = System.nanoTime();
    holdings.settled(sent.batch, reply.settled());
    if (sent.batch.attempts().stream().anyMatch(attempt -> attempt.leftToOthers)) {
      pause.runLeft(reply.now(), exchangeAt);
    }
    reply.notices().forEach(engine.events::noticed);
    List<Attempt> attempts = new ArrayList<>(reply.claims().size());
    Consumer<Attempt> onProgress = this::progressed;
    for (Claim claim : reply.claims()) {
      Binding<?, ?> binding = requireNonNull(settings.bindings().get(claim.task()));
      Attempt attempt = new Attempt(engine, claim, binding, reply.now(), exchangeAt, onProgress);
      holdings.add(attempt);
      // Handlers' threads would supply the gates in any order, and a later run could take the turn.
      if (AttemptRunner.needsOrderedGates(attempt)) {
        holdings.finish(attempt, runner.supplyGates(attempt));
      } else {
        attempts.add(attempt);
      }
      alone |= claim.alone();
    }
    pool.add(attempts);
    if (!alone) {
      shares.claimed(sent.exchange.shares(), reply.claims());
    }
    appetite.loneRunWaits(reply.loneRunWaits(), exchangeAt);
    mayHaveWork = alone || reply.claims().size() == sent.wanted;
    again = reply.nextAt() <= reply.now();
    if (!reply.registered()) {
      refresh();
    }
    if (!again && reply.nextAt() != Long.MAX_VALUE) {
      wakeAt(engine.timers.ticksAt(reply.nextAt(), reply.now()));
    }
    idle = !again && reply.registered() && holdings.isAtRest() && !holdings.hasSettlements();
  }

  /** A timer that is too early only costs an exchange, so a later one does not replace it. */
  private void wakeAt(long ticks) {
    if (ticks < timerAt.get()) {
      if (timer != null) {
        timer.close();
      }
      timerAt.set(ticks);
      timer =
          engine.timers.at(
              ticks,
              () -> {
                timerAt.compareAndSet(ticks, Long.MAX_VALUE);
                hint();
              });
    }
  }

  private void execute(Attempt attempt) {
    Settlement settlement;
    try {
      settlement = runner.run(attempt);
    } catch (Throwable e) {
      // Too little memory even to describe the failure.
      settlement = attempt.release(1000);
    }
    holdings.finish(attempt, settlement);
    if (!gathering || pool.waiting() == 0) {
      wake.run();
    }
  }

  private void progressed(Attempt attempt) {
    holdings.progressed(attempt);
    wake.run();
  }

  private record Sent(Exchange exchange, Holdings.Batch batch, int wanted) {}
}
