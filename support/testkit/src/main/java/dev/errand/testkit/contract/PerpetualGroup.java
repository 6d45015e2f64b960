package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Cooldown;
import dev.errand.DoNotRetryException;
import dev.errand.FailureReason;
import dev.errand.Occurrence;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.admin.ScheduleInfo;
import dev.errand.admin.Strike;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Schedules whose next run follows the end of the last. */
abstract class PerpetualGroup extends RecurringGroup {
  private static final Call<String> CALL = ECHO.call("x");

  PerpetualGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void firstRunIsAtOnceAndTheNextAnIntervalAfterItsEnd() {
    BlockingHandler hold = hold();
    worker(hold).schedule(perpetual(10, CALL)).start();
    hold.awaitStarted(1);
    clock.advanceTo(minute(25));

    assertThat(info().nextAt()).isEmpty();
    hold.releaseAll();
    eventually(() -> assertThat(info().nextAt()).contains(minute(35)));
    assertThat(hold.started()).hasSize(1);
    clock.advanceTo(minute(35));
    hold.awaitStarted(2);
  }

  @Test
  void nextRunFollowsAFailureOnceItsRetriesAreUsed() throws Exception {
    TaskHandler<String, String> failing =
        (payload, context) -> {
          noted.handle(payload, context);
          return FAILING.handle(payload, context);
        };
    Call<String> call = CALL.retry(Retry.fixed(MINUTE).attempts(2).jitter(0));

    runTo(minute(11), worker(failing).schedule(perpetual(10, call)).start());

    assertThat(seen).containsExactly("x@0", "x@1", "x@11");
  }

  @Test
  void nextRunFollowsACancel() throws Exception {
    schedules.put(perpetual(10, CALL));
    Run<String> first = schedules.trigger(NAME).orElseThrow();
    clock.advanceTo(minute(3));
    first.cancel();

    runTo(minute(13), worker(noted).start());

    assertThat(seen).containsExactly("x@13");
  }

  @Test
  void anotherWorkerGoesOnWhenTheFirstNeverHeardThatItSubmitted() throws Exception {
    schedules.put(perpetual(10, CALL));
    failOnceAndVanish();

    runTo(minute(10), worker(noted).start());

    assertThat(seen).containsExactly("x@0", "x@10");
  }

  @Test
  void nextRunFollowsOneThatWasPurgedBeforeAnyWorkerSawItsEnd() throws Exception {
    schedules.put(perpetual(10, CALL));
    failOnceAndVanish();
    assertThat(timed.admin().deadLetters().purge(lastRun().id())).isTrue();

    runTo(minute(10), worker(noted).start());

    assertThat(seen).containsExactly("x@0", "x@10");
  }

  @Test
  void replayedRunIsNotOverlapped() throws Exception {
    schedules.put(perpetual(10, CALL));
    failOnceAndVanish();
    BlockingHandler hold = hold();
    runTo(minute(1), worker(hold).start());
    timed.admin().deadLetters().replay(lastRun().id());
    hold.awaitStarted(1);

    clock.advanceTo(minute(12));

    eventually(() -> assertThat(info().nextAt()).isEmpty());
    hold.releaseAll();
    eventually(() -> assertThat(info().nextAt()).contains(minute(22)));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void handlerChangesTheNextCallAndIntervalAndTheyHold() throws Exception {
    Worker worker =
        steering(
                (payload, occurrence) -> {
                  if (payload.equals("x")) {
                    occurrence.nextCall(ECHO.call("y"));
                    occurrence.nextInterval(Duration.ofMinutes(3));
                  }
                })
            .schedule(perpetual(10, CALL))
            .start();
    runTo(minute(3), worker);
    schedules.put(perpetual(10, CALL));
    runTo(minute(6), worker);

    assertThat(seen).containsExactly("x@0", "y@3", "y@6");
    assertThat(info().interval()).contains(Duration.ofMinutes(3));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void orderOfThePayloadsFieldsDoesNotMakeAScheduleDifferent() throws Exception {
    Task<Object, String> task = Task.of("fields", Object.class, String.class);
    Worker worker =
        worker(noted)
            .handle(task, (payload, context) -> "" + context.occurrence().orElseThrow().stop())
            .start();
    schedules.put(perpetual(10, Call.named("fields", "{\"a\":1,\"b\":2}")));
    runTo(START, worker);

    schedules.put(perpetual(10, Call.named("fields", "{\"b\":2,\"a\":1}")));

    assertThat(info().state()).isEqualTo(ScheduleInfo.State.STOPPED);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void zeroIntervalRunsBackToBackUntilTheHandlerStops() throws Exception {
    Worker worker =
        steering(
                (payload, occurrence) -> {
                  if (seen.size() == 5) {
                    occurrence.stop();
                  }
                })
            .schedule(perpetual(0, CALL))
            .start();

    worker.awaitIdle(LONG);

    assertThat(seen).hasSize(5);
    assertThat(info().state()).isEqualTo(ScheduleInfo.State.STOPPED);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stopOutlastsAFailureAndARestartButNotAResume() throws Exception {
    Worker.Builder builder =
        steering(
                (payload, occurrence) -> {
                  occurrence.stop();
                  throw new DoNotRetryException("after the stop");
                })
            .schedule(perpetual(10, CALL));
    try (Worker first = builder.start()) {
      runTo(minute(15), first);
    }
    Worker second = builder.start();
    runTo(minute(30), second);
    schedules.resume(NAME);
    runTo(minute(50), second);

    assertThat(seen).containsExactly("x@0", "x@30");
  }

  @Test
  void wishesLoseAgainstAScheduleThatWasChangedMeanwhile() throws Exception {
    List<Boolean> granted = new CopyOnWriteArrayList<>();
    Worker worker =
        steering(
                (payload, occurrence) -> {
                  if (payload.equals("x")) {
                    granted.add(occurrence.nextInterval(HOUR));
                    schedules.put(perpetual(2, ECHO.call("new")));
                    granted.add(occurrence.nextCall(ECHO.call("wished")));
                    granted.add(occurrence.stop());
                  }
                })
            .schedule(perpetual(10, CALL))
            .start();

    runTo(minute(4), worker);

    assertThat(granted).containsExactly(true, false, false);
    assertThat(seen).containsExactly("x@0", "new@2", "new@4");
  }

  @Test
  void wishDoesNotBringBackARemovedSchedule() throws Exception {
    Worker worker =
        steering(
                (payload, occurrence) -> {
                  schedules.remove(NAME);
                  occurrence.nextInterval(MINUTE);
                })
            .schedule(perpetual(10, CALL))
            .start();

    runTo(minute(20), worker);

    assertThat(seen).containsExactly("x@0");
    assertThat(schedules.list()).isEmpty();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void handlerOfAnotherKindOfScheduleCannotSteer() throws Exception {
    Call<String> call = CALL.retry(Retry.none());
    Worker worker =
        steering((payload, occurrence) -> occurrence.stop())
            .schedule(Schedule.every(NAME, MINUTE, call))
            .start();

    runTo(minute(1), worker);

    awaitFailed(lastRun(), FailureReason.ATTEMPTS_EXHAUSTED);
    assertThat(lastRun().status().errors().get(0).message()).contains("not perpetual");
    assertThat(info().nextAt()).contains(minute(2));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void triggerMovesTheNextRun() throws Exception {
    Worker worker = worker(noted).schedule(perpetual(10, CALL)).start();
    runTo(minute(4), worker);

    schedules.trigger(NAME);
    runTo(minute(14), worker);

    assertThat(seen).containsExactly("x@0", "x@4", "x@14");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void struckScheduleResumesByItselfAfterTheRestore() throws Exception {
    timed.admin().strikes().strike(Strike.of(ECHO.name()));
    Worker worker = worker(timed, noted).schedule(perpetual(10, CALL)).start();
    runTo(minute(15), worker);

    timed.admin().strikes().restore(Strike.of(ECHO.name()));
    runTo(minute(30), worker);

    assertThat(seen).containsExactly("x@20", "x@30");
  }

  @Test
  void fullQueueOnlyDelaysTheNextRun() throws Exception {
    timed.admin().queues().setMaxLength(Task.DEFAULT_QUEUE, 1);
    timed.submit(ECHO.call("filler").at(minute(15)));

    runTo(minute(20), worker(noted).schedule(perpetual(10, CALL)).start());

    assertThat(seen).containsExactly("filler@15", "x@20");
  }

  @Test
  void droppedCallOnlyDelaysTheNextRun() throws Exception {
    Call<String> call = ECHO.withLimit(Cooldown.of(Duration.ofMinutes(15))).call("x");

    runTo(minute(20), worker(noted).schedule(perpetual(10, call)).start());

    assertThat(seen).containsExactly("x@0", "x@20");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void keyThatStaysTakenIsTriedOnceASecondAndNoFaster() throws Exception {
    Call<String> call = CALL.key("k").uniqueFor(Duration.ofMillis(2500));
    Worker worker = worker(noted).schedule(perpetual(0, call)).start();

    runTo(START.plusSeconds(2), worker);

    assertThat(seen).hasSize(1);
    runTo(START.plusSeconds(3), worker);
    assertThat(seen).hasSize(2);
  }

  @Test
  void runThatTheCallReplacedIsFollowedAndCanSteer() throws Exception {
    Run<String> earlier = timed.submit(ECHO.call("earlier").key("k").after(HOUR));
    schedules.put(perpetual(10, CALL.key("k").replacing()));
    schedules.trigger(NAME);

    runTo(START, steering((payload, occurrence) -> occurrence.nextInterval(MINUTE)).start());

    assertThat(info().lastRunId()).contains(earlier.id());
    assertThat(info().nextAt()).contains(minute(1));
  }

  private Worker.Builder steering(BiConsumer<String, Occurrence> wishes) {
    return worker(
        (payload, context) -> {
          noted.handle(payload, context);
          wishes.accept(payload, context.occurrence().orElseThrow());
          return payload;
        });
  }

  /** A worker submits the first run and fails it, and leaves without a word to the schedule. */
  private void failOnceAndVanish() throws Exception {
    DocumentOutage outage = new DocumentOutage(sandbox.backend());
    outage.beginDuringNextSwap();
    TaskHandler<String, String> failing =
        (payload, context) -> {
          noted.handle(payload, context);
          throw new DoNotRetryException("failed");
        };
    Worker worker =
        worker(connect(client -> client.backend(outage).timeSource(clock)), failing).start();
    eventually(() -> assertThat(outage.hasBegun()).isTrue());
    awaitFailed(lastRun(), FailureReason.NOT_RETRYABLE);
    worker.close();
    assertThat(info().nextAt()).isEmpty();
  }
}
