package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.DROPPED;
import static dev.errand.Disposition.REPLACED;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Admission;
import dev.errand.Call;
import dev.errand.CancelReason;
import dev.errand.CircuitBreaker;
import dev.errand.Cooldown;
import dev.errand.Debounce;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.RateLimit;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rate limits, cooldowns, debounces, circuit breakers and admission rules. */
abstract class LimitGroup extends EngineGroup {
  private static final Task<String, String> OTHER = Task.of("other", String.class, String.class);

  private final ManualClock clock = new ManualClock();
  private final Errand timed = connectAt(clock);
  private final List<String> executed = new CopyOnWriteArrayList<>();

  LimitGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void excessRunsWaitForTokensWithNoAttemptUsed() throws Exception {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(3, Duration.ofMinutes(3)));
    List<Run<String>> runs = offer(task, "1", "2", "3", "4", "5");

    assertThat(work(task)).hasSize(3);
    assertUntouched(runs.get(3), WAITING);
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("4");
  }

  @Test
  void burstSetsTheSizeOfTheBucketAndLeavesItsRate() throws Exception {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(2, HOUR).burst(5));
    offer(task, numbers(12).toArray(String[]::new));

    assertThat(work(task)).hasSize(5);
    pass(HOUR);
    assertThat(work(task)).hasSize(2);
  }

  @Test
  void burstBelowThePermitsLeavesTheRate() throws Exception {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(6, HOUR).burst(2));
    offer(task, numbers(12).toArray(String[]::new));

    assertThat(work(task)).hasSize(2);
    pass(Duration.ofMinutes(10));
    assertThat(work(task)).hasSize(1);
  }

  @Test
  void idleWorkerStartsEachRunWhenItsTokenComes() throws Exception {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(20, Duration.ofSeconds(1)).burst(1));
    start(task, ECHOING);

    List<Run<String>> runs = submitMany(task, 5);

    results(runs);
    List<Instant> starts =
        runs.stream().map(run -> run.status().startedAt().orElseThrow()).sorted().toList();
    assertThat(Duration.between(starts.get(0), starts.get(4)))
        .isGreaterThanOrEqualTo(Duration.ofMillis(200));
  }

  @Test
  void eachValueAndEachTaskHasItsOwnBucket() throws Exception {
    RateLimit<String> limit =
        RateLimit.of(1, HOUR).per((String payload) -> payload.substring(0, 1));
    offer(ECHO.withLimit(limit), "a1", "a2", "b1", "b2");
    offer(OTHER.withLimit(limit), "a3", "a4");

    assertThat(work(ECHO, OTHER)).containsExactlyInAnyOrder("a1", "b1", "a3");
  }

  @Test
  void bucketIsSharedAcrossAQueue() throws Exception {
    RateLimit<Object> limit = RateLimit.of(1, HOUR).acrossQueue();
    offer(ECHO.withLimit(limit), "first");
    offer(OTHER.withLimit(limit), "same queue");
    timed.submit(OTHER.withLimit(limit).call("other queue").queue("other"));

    assertThat(work(ECHO, OTHER)).containsExactlyInAnyOrder("first", "other queue");
  }

  @Test
  void bucketIsSharedAcrossTheNamespace() throws Exception {
    RateLimit<Object> limit = RateLimit.of(1, HOUR).acrossNamespace();
    offer(ECHO.withLimit(limit), "first");
    offer(OTHER.withLimit(limit).withQueue("other"), "other queue");

    assertThat(work(ECHO, OTHER)).hasSize(1);
  }

  @Test
  void twoRatesOfOneTaskBothHold() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(RateLimit.of(2, Duration.ofMinutes(1))).withLimit(RateLimit.of(3, HOUR));
    offer(task, "1", "2", "3", "4", "5");

    assertThat(work(task)).hasSize(2);
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).hasSize(1);
  }

  @Test
  void droppedCallIsNotStoredAndItsHandleIsCancelled() throws Exception {
    List<Run<String>> runs = offer(ECHO.withLimit(RateLimit.of(2, HOUR).dropping()), "1", "2", "3");
    Run<String> dropped = runs.get(2);

    assertThat(runs).extracting(Run::disposition).containsExactly(ACCEPTED, ACCEPTED, DROPPED);
    awaitCancelled(dropped, CancelReason.DROPPED);
    assertThat(dropped.status().state()).isEqualTo(CANCELLED);
    assertThat(dropped.cancel()).isFalse();
    assertThat(timed.admin().run(dropped.id())).isEmpty();
  }

  @Test
  void cooldownCountsFromEachAcceptedCallOfAValue() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(Cooldown.of(Duration.ofMinutes(10)).per((String payload) -> payload));

    assertThat(offer(task, "a", "a", "b"))
        .extracting(Run::disposition)
        .containsExactly(ACCEPTED, DROPPED, ACCEPTED);
    assertThat(work(task)).containsExactlyInAnyOrder("a", "b");
    pass(Duration.ofMinutes(9));
    assertThat(offer(task, "a")).extracting(Run::disposition).containsExactly(DROPPED);
    pass(Duration.ofMinutes(1));
    assertThat(offer(task, "a", "a"))
        .extracting(Run::disposition)
        .containsExactly(ACCEPTED, DROPPED);
  }

  @Test
  void debouncedBurstOfAValueRunsOnceWithTheLastPayload() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(
            Debounce.of(Duration.ofMinutes(2)).per((String payload) -> payload.substring(0, 1)));
    Run<String> first = offer(task, "a1", "b1").get(0);
    pass(Duration.ofMinutes(1));
    assertThat(offer(task, "a2"))
        .extracting(Run::disposition, Run::id)
        .containsExactly(tuple(REPLACED, first.id()));

    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("b1");
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("a2");
    assertThat(first.await(LONG)).isEqualTo("a2");
  }

  @Test
  void debounceWaitsNoLongerThanItsLongestWait() throws Exception {
    Task<String, String> task =
        ECHO.withLimit(Debounce.of(Duration.ofMinutes(2)).atMost(Duration.ofMinutes(3)));

    for (String payload : numbers(3)) {
      offer(task, payload);
      pass(Duration.ofMinutes(1));
    }

    assertThat(work(task)).containsExactly("2");
  }

  @Test
  void openBreakerHoldsItsValuesRunsUntilAProbeSucceeds() throws Exception {
    Task<String, String> task =
        ECHO.withRetry(Retry.none())
            .withLimit(
                CircuitBreaker.of(2, Duration.ofMinutes(1))
                    .per((String payload) -> payload.substring(0, 1)));
    offer(task, "a fail", "a fail");
    work(task);
    List<Run<String>> runs = offer(task, "a fail", "a1", "a2", "b1");

    assertThat(work(task)).containsExactly("b1");
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("a fail");
    assertUntouched(runs.get(1), WAITING);
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("a1", "a2");
  }

  @Test
  void admissionRulePostponesWithNoAttemptUsedAndIsAskedAgain() throws Exception {
    AtomicBoolean ready = new AtomicBoolean();
    Task<String, String> task =
        ECHO.withAdmission(
            (payload, context) ->
                ready.get() ? Admission.run() : Admission.postpone(Duration.ofMinutes(1)));
    Run<String> run = offer(task, "x").get(0);

    assertThat(work(task)).isEmpty();
    assertUntouched(run, SCHEDULED);
    ready.set(true);
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("x");
    assertThat(run.status().attempts()).isEqualTo(1);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void firstAdmissionRuleThatObjectsDecides() throws Exception {
    Task<String, String> task =
        ECHO.withAdmission((payload, context) -> Admission.run())
            .withAdmission((payload, context) -> Admission.drop("not " + payload))
            .withAdmission((payload, context) -> Admission.postpone(HOUR));
    Run<String> run = offer(task, "x").get(0);

    assertThat(work(task)).isEmpty();
    assertThat(awaitCancelled(run, CancelReason.DROPPED).message()).isEqualTo("not x");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void admissionRuleThatThrowsFailsTheAttempt() throws Exception {
    Task<String, String> task =
        ECHO.withAdmission(
            (payload, context) -> {
              throw new IOException("no answer");
            });
    Run<String> run = offer(task, "x").get(0);

    assertThat(work(task)).isEmpty();
    assertThat(run.status().errors())
        .extracting(Failure::attempt, Failure::message)
        .containsExactly(tuple(1, "no answer"));
  }

  @Test
  void callsByNameWaitForTheWorkersRate() throws Exception {
    offerByName("1", "2", "3");

    assertThat(work(ECHO.withLimit(RateLimit.of(2, HOUR)))).hasSize(2);
  }

  @Test
  void callByNameWithinACooldownEndsCancelled() throws Exception {
    Task<String, String> task = ECHO.withLimit(Cooldown.of(HOUR));
    offer(task, "typed");
    Run<String> named = offerByName("named").get(0);

    assertThat(work(task)).containsExactly("typed");
    assertThat(named.disposition()).isEqualTo(ACCEPTED);
    awaitCancelled(named, CancelReason.DROPPED);
  }

  @Test
  void callsByNameAreDebouncedByTheWorker() throws Exception {
    Task<String, String> task = ECHO.withLimit(Debounce.of(Duration.ofMinutes(1)));
    List<Run<String>> runs = offerByName("1", "2", "3");

    assertThat(work(task)).isEmpty();
    pass(Duration.ofMinutes(1));
    assertThat(work(task)).containsExactly("3");
    assertThat(runs)
        .extracting(run -> run.status().state())
        .containsExactlyInAnyOrder(CANCELLED, CANCELLED, SUCCEEDED);
  }

  private List<Run<String>> offer(Task<String, String> task, String... payloads) {
    return timed.submitAll(Stream.of(payloads).map(task::call).toList());
  }

  private List<Run<String>> offerByName(String... payloads) {
    return timed.submitAll(
        Stream.of(payloads).map(each -> Call.named(ECHO.name(), '"' + each + '"')).toList());
  }

  private void pass(Duration period) {
    clock.advance(period.toMillis());
  }

  /** Executes all that can start now, and gives the payloads. Those that end in "fail" throw. */
  @SafeVarargs
  private List<String> work(Task<String, String>... tasks)
      throws InterruptedException, TimeoutException {
    executed.clear();
    Worker.Builder builder = timed.worker().queue("other", 1);
    for (Task<String, String> task : tasks) {
      builder.handle(
          task,
          (payload, context) -> {
            executed.add(payload);
            return payload.endsWith("fail") ? FAILING.handle(payload, context) : payload;
          });
    }
    try (Worker worker = builder.start()) {
      worker.awaitIdle(LONG);
    }
    return List.copyOf(executed);
  }
}
