package dev.errand.core.internal.attempt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.Admission;
import dev.errand.AdmissionRule;
import dev.errand.AttemptMiddleware;
import dev.errand.BackendException;
import dev.errand.Concurrency;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Retry;
import dev.errand.RunEvent;
import dev.errand.Task;
import dev.errand.admin.Strike;
import dev.errand.core.internal.call.LimitGates;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Text;
import dev.errand.spi.Claim;
import dev.errand.spi.Settlement;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Executes an attempt on the calling thread, and decides its settlement. It never throws. */
public final class AttemptRunner {
  private static final Logger LOG = LoggerFactory.getLogger(AttemptRunner.class);
  private static final long STRIKE_CHECK_RETRY_MILLIS = 250;

  private final Engine engine;

  public AttemptRunner(Engine engine) {
    this.engine = engine;
  }

  public Settlement run(Attempt attempt) {
    try {
      LogContext.enter(attempt);
      Settlement struck = checkStrikes(attempt);
      return struck != null ? struck : prepare(attempt, attempt.binding);
    } catch (Throwable e) {
      // An error outside the handler, such as running out of memory while the payload is read.
      return failed(attempt, e, Failures.of(attempt.number(), e));
    } finally {
      LogContext.exit();
    }
  }

  /** Whether the run was submitted without its gates, and its task has an ordered limit. */
  public static boolean needsOrderedGates(Attempt attempt) {
    return attempt.claim.needsGates()
        && attempt.binding.task().limits().stream()
            .anyMatch(limit -> limit instanceof Concurrency<?> each && each.isOrdered());
  }

  /**
   * As {@link #run}, for a run that needs its gates. It calls neither a handler nor the backend, so
   * the worker's own thread may use it.
   */
  public Settlement supplyGates(Attempt attempt) {
    try {
      return prepare(attempt, attempt.binding);
    } catch (Throwable e) {
      return failed(attempt, e, Failures.of(attempt.number(), e));
    }
  }

  /**
   * Returns the settlement of a run that matches a strike or cannot be checked, or null if the run
   * may execute.
   */
  private @Nullable Settlement checkStrikes(Attempt attempt) {
    Strike strike;
    try {
      strike =
          engine.strikes.against(
              attempt.binding.task(), attempt.claim.payload(), attempt.claimedAt);
    } catch (BackendException e) {
      LOG.debug(
          "Run {} goes back, as the strikes cannot be read: {}", attempt.runId(), e.getMessage());
      return attempt.release(STRIKE_CHECK_RETRY_MILLIS);
    }
    if (strike == null) {
      return null;
    }
    // A condition can give away a field of the payload, so only the dead letter names it.
    LOG.warn(
        "Run {} of {} is a dead letter: it matches a strike.",
        attempt.runId(),
        Text.quote(attempt.task()));
    Failure failure = Failures.of(FailureReason.STRUCK, "It matched the strike on " + strike + ".");
    return deadLetter(attempt, FailureReason.STRUCK, failure, false);
  }

  private <P, R> Settlement prepare(Attempt attempt, Binding<P, R> binding) {
    Task<P, R> task = binding.task();
    Claim claim = attempt.claim;
    P payload;
    try {
      attempt.options();
      payload = engine.json.reader(task.payloadType()).read(claim.payload());
      if (payload == null && !Json.isVoid(task.payloadType().type())) {
        throw new IOException(
            "The payload is null, and the task needs a " + task.payloadType() + ".");
      }
      if (claim.needsGates() && !task.limits().isEmpty()) {
        return new Settlement.Limited(
            claim.id(), claim.token(), LimitGates.of(task, claim.queue(), payload));
      }
    } catch (IOException | RuntimeException e) {
      // The message can quote the payload, so it goes to the dead letter and not to the log.
      LOG.warn(
          "Run {} of {} is a dead letter: its payload cannot be read.",
          claim.id(),
          Text.quote(task.name()));
      return deadLetter(attempt, FailureReason.UNREADABLE_PAYLOAD, Failures.of(0, e), false);
    }
    LogContext.payloadRead(attempt, payload);
    Binding.Driver<P> driver = binding.driver();
    return driver != null ? driver.drive(attempt, payload) : execute(attempt, binding, payload);
  }

  private <P, R> Settlement execute(Attempt attempt, Binding<P, R> binding, @Nullable P payload) {
    Task<P, R> task = binding.task();
    if (!attempt.interrupter.enter(attempt.options().timeoutOr(task))) {
      return attempt.release(0);
    }
    Settlement notAdmitted = null;
    Object result = null;
    Throwable thrown = null;
    try {
      notAdmitted = admit(attempt, task, payload);
      result = notAdmitted == null ? invokeAndMeasure(attempt, binding, payload) : null;
    } catch (Throwable e) {
      thrown = e;
    }
    Interrupter.Reason stop = attempt.interrupter.exit();
    if (stop == Interrupter.Reason.TIMEOUT) {
      TimeoutException timeout = new TimeoutException("The attempt outlasted its timeout.");
      Failure failure =
          new Failure(
              attempt.number(),
              TimeoutException.class.getName(),
              "The attempt outlasted its timeout.",
              attempt.interrupter.stackAtTimeout(),
              List.of());
      return failed(attempt, timeout, failure);
    }
    if (thrown != null && stop != null) {
      return attempt.release(0);
    }
    if (thrown != null) {
      return failed(attempt, thrown, Failures.of(attempt.number(), thrown));
    }
    return notAdmitted != null ? notAdmitted : succeeded(attempt, task, result);
  }

  /**
   * Returns the settlement that an admission rule asks for, or null if every rule admits the
   * attempt.
   */
  @SuppressWarnings("NullAway") // A task with no payload gives its rules null.
  private static <P> @Nullable Settlement admit(
      Attempt attempt, Task<P, ?> task, @Nullable P payload) throws Exception {
    for (AdmissionRule<? super P> rule : task.admissionRules()) {
      Admission admission =
          requireNonNull(rule.admit(payload, attempt.context), "An admission rule gave null.");
      if (admission instanceof Admission.Postponed postponed) {
        return attempt.release(Timers.millis(postponed.delay()));
      }
      if (admission instanceof Admission.Dropped dropped) {
        byte[] message = Failures.cut(dropped.message()).getBytes(UTF_8);
        return new Settlement.Dropped(attempt.runId(), attempt.claim.token(), message);
      }
    }
    return null;
  }

  private <P> @Nullable Object invokeAndMeasure(
      Attempt attempt, Binding<P, ?> binding, @Nullable P payload) throws Exception {
    long start = System.nanoTime();
    engine.events.emit(
        RunEvent.Kind.STARTED,
        attempt.runId(),
        attempt.task(),
        attempt.queue(),
        attempt.number(),
        "",
        null);
    engine.metrics.started(
        attempt.task(),
        attempt.queue(),
        attempt.lateness + (start - attempt.claimedAt) / 1_000_000);
    try {
      return invokeChain(0, attempt, binding, payload);
    } finally {
      attempt.handlerNanos = System.nanoTime() - start;
      engine.metrics.returned(attempt.task(), attempt.queue(), attempt.handlerNanos);
    }
  }

  @SuppressWarnings("NullAway") // A task with no payload gives its handler null.
  private <P> @Nullable Object invokeChain(
      int index, Attempt attempt, Binding<P, ?> binding, @Nullable P payload) throws Exception {
    List<AttemptMiddleware> middleware = engine.extensions.aroundAttempt();
    if (index == middleware.size()) {
      return binding.handler().handle(payload, attempt.context);
    }
    return middleware
        .get(index)
        .around(attempt.context, payload, () -> invokeChain(index + 1, attempt, binding, payload));
  }

  private Settlement succeeded(Attempt attempt, Task<?, ?> task, @Nullable Object result) {
    try {
      byte[] json = engine.json.write("result", task.resultType(), result);
      return new Settlement.Succeeded(attempt.runId(), attempt.claim.token(), json);
    } catch (IllegalArgumentException e) {
      // As with a payload, the message can quote the data.
      LOG.warn(
          "Run {} of {} is a dead letter: its result is past the bounds, or cannot be written.",
          attempt.runId(),
          Text.quote(task.name()));
      return deadLetter(
          attempt, FailureReason.UNWRITABLE_RESULT, Failures.of(attempt.number(), e), true);
    }
  }

  private static Settlement failed(Attempt attempt, Throwable thrown, Failure failure) {
    Optional<Retry> callPolicy = attempt.retryOfCall();
    Retry retry = callPolicy.orElse(attempt.binding.task().retry());
    RetryDecision decision = new RetryDecision(attempt.binding.task(), thrown);
    boolean retryable = decision.isRetryable();
    String run =
        "Attempt %s of run %s of %s"
                .formatted(attempt.number(), attempt.runId(), Text.quote(attempt.task()))
            + (attempt.loggedFields.isEmpty() ? "" : " " + attempt.loggedFields);
    if (retryable && attempt.number() < retry.maxAttempts()) {
      Duration delay = decision.delayAfter(attempt.number(), retry, callPolicy.isPresent());
      LOG.info("{} failed, and the next is due in {}: {}", run, delay, failure);
      attempt.failure = failure;
      return new Settlement.Retried(
          attempt.runId(), attempt.claim.token(), RecordCodec.write(failure), Timers.millis(delay));
    }
    FailureReason reason =
        retryable ? FailureReason.ATTEMPTS_EXHAUSTED : FailureReason.NOT_RETRYABLE;
    reason = attempt.interrupter.hasTimedOut() ? FailureReason.TIMED_OUT : reason;
    LOG.warn(
        "{} failed, and the run {} ({}): {}",
        run,
        attempt.describeFailure(),
        reason,
        Failures.trace(failure));
    return deadLetter(attempt, reason, failure, true);
  }

  private static Settlement deadLetter(
      Attempt attempt, FailureReason reason, Failure failure, boolean attempted) {
    attempt.failure = failure;
    return new Settlement.Failed(
        attempt.runId(), attempt.claim.token(), reason, RecordCodec.write(failure), attempted);
  }
}
