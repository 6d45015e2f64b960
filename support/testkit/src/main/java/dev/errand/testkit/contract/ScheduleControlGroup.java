package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.ErrandException;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.ScheduleInfo;
import dev.errand.admin.Strike;
import dev.errand.spi.DocumentStore;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What a program or an operator does to stored schedules. */
abstract class ScheduleControlGroup extends RecurringGroup {
  ScheduleControlGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void listGivesEachScheduleWithItsNextAndLastTime() throws Exception {
    ZoneId tokyo = ZoneId.of("Asia/Tokyo");
    schedules.put(every(10, "x"));
    schedules.put(Schedule.cron("a/b {c}", "30 9 * * *", tokyo, ECHO.call("y")));

    runTo(minute(15), worker(noted).start());

    assertThat(schedules.list())
        .containsExactly(
            new ScheduleInfo(
                "a/b {c}",
                "echo",
                Schedule.Kind.CRON,
                Optional.of("30 9 * * *"),
                Optional.of(tokyo),
                Optional.empty(),
                ScheduleInfo.State.ACTIVE,
                Optional.of(minute(30)),
                Optional.empty(),
                Optional.empty()),
            info());
    assertThat(info().lastAt()).contains(minute(10));
    assertThat(info().nextAt()).contains(minute(20));
    assertThat(lastRun().await(LONG)).isEqualTo("x");
  }

  @Test
  void restartsNeitherResetNorDoubleASchedule() throws Exception {
    for (int restart = 1; restart <= 3; restart++) {
      try (Worker worker = worker(noted).schedule(every(10, "x")).start()) {
        runTo(minute(7 * restart), worker);
      }
    }

    assertThat(seen).containsExactly("x@10", "x@20");
  }

  @Test
  void scheduleOfAWorkerIsPutWhenTheBackendIsBack() throws Exception {
    DocumentOutage outage = new DocumentOutage(sandbox.backend());
    Worker.Builder builder =
        worker(connect(client -> client.backend(outage).timeSource(clock)), noted);
    outage.begin();
    Worker worker = builder.schedule(every(1, "x")).start();

    assertThat(schedules.list()).isEmpty();
    outage.end();
    eventually(() -> assertThat(schedules.list()).hasSize(1));
    runTo(minute(1), worker);
    assertThat(seen).containsExactly("x@1");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void changedCallKeepsTheNextTimeAndChangedPeriodDoesNot() throws Exception {
    Worker worker = worker(noted).schedule(every(10, "old")).start();
    runTo(minute(5), worker);
    schedules.put(every(10, "new"));
    runTo(minute(12), worker);
    schedules.put(every(3, "new"));
    runTo(minute(20), worker);

    assertThat(seen).containsExactly("new@10", "new@15", "new@18");
  }

  @Test
  void scheduleThatIsChangedWhileItsRunExecutesWins() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = worker(hold).schedule(every(1, "old")).start();
    clock.advance(MINUTE);
    hold.awaitStarted("old");

    schedules.put(every(5, "new"));
    hold.releaseAll();
    runTo(minute(6), worker);

    assertThat(hold.started()).containsExactly("old", "new");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void pauseOutlastsEveryPutAndResumeMakesUpForNothing() throws Exception {
    Worker worker = worker(noted).schedule(every(10, "x")).start();
    assertThat(schedules.pause(NAME)).isTrue();
    schedules.put(every(10, "x"));
    schedules.put(every(10, "y"));
    runTo(minute(25), worker);

    assertThat(info().state()).isEqualTo(ScheduleInfo.State.PAUSED);
    assertThat(info().nextAt()).isEmpty();
    assertThat(schedules.resume(NAME)).isTrue();
    runTo(minute(30), worker);
    assertThat(seen).containsExactly("y@30");
  }

  @Test
  void scheduleThatIsRemovedAndPutAgainHasNoRunsForTheTimeBetween() throws Exception {
    Worker worker = worker(noted).schedule(every(10, "x")).start();
    runTo(minute(10), worker);

    assertThat(schedules.remove(NAME)).isTrue();
    runTo(minute(1450), worker);
    schedules.put(every(10, "x"));
    runTo(minute(1460), worker);

    assertThat(seen).containsExactly("x@10", "x@1460");
  }

  @Test
  void triggerRunsNowAndLeavesTheNextTime() throws Exception {
    Worker worker = worker(noted).schedule(every(10, "x")).start();
    runTo(minute(4), worker);

    assertThat(schedules.trigger(NAME).orElseThrow().await(LONG)).isEqualTo("\"x\"");
    runTo(minute(10), worker);
    assertThat(seen).containsExactly("x@4", "x@10");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void triggerWorksWhilePausedAndDoesNotOverlap() {
    schedules.put(every(10, "x"));
    schedules.pause(NAME);

    Run<String> first = schedules.trigger(NAME).orElseThrow();
    Run<String> second = schedules.trigger(NAME).orElseThrow();

    assertThat(first.disposition()).isEqualTo(Disposition.ACCEPTED);
    assertThat(second.disposition()).isEqualTo(Disposition.DUPLICATE);
    assertThat(second.id()).isEqualTo(first.id());
  }

  @Test
  void triggerIsRefusedAsASubmitIs() {
    schedules.put(every(10, "x"));
    timed.admin().queues().setMaxLength(Task.DEFAULT_QUEUE, 1);
    timed.submit(ECHO.call("filler"));

    assertThatExceptionOfType(QueueFullException.class).isThrownBy(() -> schedules.trigger(NAME));
    timed.admin().strikes().strike(Strike.of(ECHO.name()));
    assertThat(schedules.trigger(NAME).map(Run::disposition)).contains(Disposition.STRUCK);
    assertThat(info().lastRunId()).isEmpty();
  }

  @Test
  void unknownNameChangesNothing() {
    assertThat(schedules.pause(NAME)).isFalse();
    assertThat(schedules.resume(NAME)).isFalse();
    assertThat(schedules.remove(NAME)).isFalse();
    assertThat(schedules.trigger(NAME)).isEmpty();
    assertThat(schedules.get(NAME)).isEmpty();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void callThatCannotRecurIsRefusedBeforeAnythingIsStored() {
    Schedule broken = Schedule.every(NAME, MINUTE, Call.named("echo", "{"));

    assertThatIllegalArgumentException().isThrownBy(() -> schedules.put(broken));
    assertThatIllegalArgumentException().isThrownBy(() -> worker(noted).schedule(broken));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schedule.every(NAME, MINUTE, ECHO.call("x").after(MINUTE)));
    Call<String> dependent = ECHO.call("x").dependsOn(timed.submit(ECHO.call("first")));
    assertThatIllegalArgumentException().isThrownBy(() -> Schedule.every(NAME, MINUTE, dependent));
    assertThat(schedules.list()).isEmpty();
  }

  @Test
  void unreadableScheduleStopsNoOtherAndCanBePutAgain() throws Exception {
    store("damaged", "{\"definition\":");
    Worker worker = worker(noted).schedule(every(1, "x")).start();
    runTo(minute(1), worker);

    assertThat(schedules.list()).extracting(ScheduleInfo::name).containsExactly(NAME);
    schedules.put(Schedule.every("damaged", MINUTE, ECHO.call("mended")));
    runTo(minute(2), worker);
    assertThat(seen).containsExactlyInAnyOrder("x@1", "x@2", "mended@2");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void scheduleOfANewerFormatIsNotOverwritten() {
    store(NAME, "{\"format\":2}");

    assertThatExceptionOfType(ErrandException.class)
        .isThrownBy(() -> schedules.put(every(1, "x")))
        .withMessageContaining("format 2");
    assertThat(schedules.remove(NAME)).isTrue();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void onlyAnExpressionThatOlderReleasesCannotReadGetsTheSecondFormat() {
    DocumentStore documents = openStore().documents();
    for (String cron : List.of("spring:@daily", "0 0 L * *", "0 0 LW * *", "0 0 9 ? * 2-6")) {
      schedules.put(Schedule.cron(NAME, cron, ZoneId.of("UTC"), ECHO.call("x")));
      schedules.pause(NAME);

      assertThat(new String(documents.get("schedules", NAME).orElseThrow().content(), UTF_8))
          .contains("\"format\":" + (cron.contains(":") || cron.contains("LW") ? 2 : 1));
    }
  }

  @Test
  @Tag(ENGINE_ONLY)
  void scheduleStaysAfterItsLastTimeAndSubmitsNothingMore() throws Exception {
    String cron = "quartz:0 5,10 0 13 3 ? 2027";
    Schedule twice = Schedule.cron(NAME, cron, ZoneId.of("UTC"), ECHO.call("x"));
    Worker worker = worker(noted).schedule(twice).start();
    runTo(minute(600_000), worker);
    schedules.put(twice);
    schedules.pause(NAME);
    schedules.resume(NAME);
    runTo(minute(600_010), worker);

    assertThat(seen).containsExactly("x@5", "x@10");
    assertThat(info().state()).isEqualTo(ScheduleInfo.State.ACTIVE);
    assertThat(info().nextAt()).isEmpty();
    assertThat(schedules.trigger(NAME).orElseThrow().await(LONG)).isEqualTo("\"x\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void lastTimeThatPassedWithNoWorkerIsCaughtUp() throws Exception {
    schedules.put(
        Schedule.cron(NAME, "quartz:0 5 0 13 3 ? 2027", ZoneId.of("UTC"), ECHO.call("x")));
    clock.advance(MINUTE.multipliedBy(20));

    runTo(minute(30), worker(noted).start());

    assertThat(seen).containsExactly("x@20");
    assertThat(info().nextAt()).isEmpty();
  }

  @Test
  void scheduleOfTheFirstFormatStillRuns() throws Exception {
    store(
        NAME,
        """
        {"format": 1, "paused": false, "stopped": false, "nextAt": %s, "lastAt": 0,
         "definition": {
           "times": {"kind": "CRON", "expression": "*/5 * * * *", "zone": "UTC", "interval": 0},
           "overlap": false, "catchUp": true,
           "call": {
             "envelope": {
               "task": "echo", "queue": "default", "priority": 5, "expiresAfter": 0,
               "key": {"value": "k", "replacing": false, "uniqueFor": 0},
               "gates": [{"kind": "SLOTS", "name": "g", "count": 1, "period": 0, "bound": 0}]},
             "options": "", "payload": "\\"x\\""}}}
        """
            .formatted(minute(5).toEpochMilli()));

    runTo(minute(10), worker(noted).start());

    assertThat(seen).containsExactly("x@5", "x@10");
    assertThat(lastRun().status().key()).contains("k");
  }

  private void store(String name, String json) {
    DocumentStore documents = openStore().documents();
    assertThat(
            documents.swap(
                "schedules", name, DocumentStore.ABSENT, json.getBytes(UTF_8), List.of()))
        .isPresent();
  }
}
