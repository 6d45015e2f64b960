package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.FAILED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Admin;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.Page;
import dev.errand.admin.RunFilter;
import dev.errand.spi.InspectionStore;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** How an operator lists and finds runs. */
@Tag("inspection")
abstract class ListingGroup extends EngineGroup {
  private static final Task<String, String> OTHER = Task.of("other", String.class, String.class);
  private static final Task<String, String> BROKEN =
      Task.of("broken", String.class, String.class).withRetry(Retry.none());
  private static final RunFilter ALL = RunFilter.all();

  private final Admin admin = errand.admin();

  ListingGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void everyStateIsListedAndCanBeAskedFor() throws Exception {
    BlockingHandler hold = hold();
    errand.worker().handle(ECHO, hold).handle(BROKEN, FAILING).start();
    hold.release("SUCCEEDED");
    errand.submit(ECHO.call("SUCCEEDED")).await(LONG);
    errand.submit(BROKEN.call("FAILED")).outcome(LONG);
    errand.submit(ECHO.call("CANCELLED").after(HOUR)).cancel();
    Run<String> scheduled = errand.submit(ECHO.call("SCHEDULED").after(HOUR));
    errand.submit(ECHO.call("WAITING").dependsOn(scheduled));
    errand.submit(ECHO.call("QUEUED").queue("unserved"));
    errand.submit(ECHO.call("RUNNING"));
    hold.awaitStarted("SUCCEEDED", "RUNNING");

    for (RunState state : RunState.values()) {
      assertThat(payloads(ALL.inState(state), 10)).containsExactly(state.name());
    }
    for (int size : List.of(1, 2, 100)) {
      assertThat(payloads(ALL, size))
          .hasSize(7)
          .startsWith("RUNNING", "QUEUED", "WAITING", "SCHEDULED", "FAILED")
          .contains("SUCCEEDED", "CANCELLED");
    }
    assertThat(payloads(ALL.inState(SCHEDULED, RUNNING, WAITING), 2))
        .containsExactly("RUNNING", "WAITING", "SCHEDULED");
    assertThat(payloads(ALL.inQueue("unserved"), 2)).containsExactly("QUEUED");
    assertThat(payloads(ALL.ofTask("broken"), 2)).containsExactly("FAILED");
    assertThat(payloads(ALL.ofTask("broken").inQueue("unserved"), 2)).isEmpty();
  }

  @Test
  void queuedRunsComeByQueueAndThenInTheOrderThatTheyWouldStart() {
    errand.submitAll(
        List.of(
            ECHO.call("b").queue("z.{ü}"),
            ECHO.call("2"),
            OTHER.call("3"),
            ECHO.call("5").priority(Priority.LOW),
            ECHO.call("4"),
            OTHER.call("a").queue("z.{ü}").priority(Priority.HIGH),
            OTHER.call("1").priority(Priority.HIGH)));

    for (int size = 1; size <= 8; size++) {
      assertThat(payloads(ALL.inState(QUEUED), size))
          .containsExactly("1", "2", "3", "4", "5", "a", "b");
    }
    assertThat(payloads(ALL.ofTask("other"), 1)).containsExactly("1", "3", "a");
  }

  @Test
  void lastPageHasNoCursor() {
    submitMany(ECHO, 3);

    assertThat(admin.runs(ALL, 3).next()).isEmpty();
    assertThat(admin.runs(ALL, 2).next()).isPresent();
  }

  @Test
  void cursorOutlastsTheRunsOfItsPage() {
    List<Run<String>> runs = submitMany(ECHO, 5);
    Page<RunStatus> first = admin.runs(ALL.inState(QUEUED), 2);
    runs.subList(0, 3).forEach(Run::cancel);

    assertThat(admin.runs(ALL.inState(QUEUED), 2, first.next().orElseThrow()).items())
        .extracting(RunStatus::id)
        .containsExactly(runs.get(3).id(), runs.get(4).id());
  }

  @Test
  void endedRunsComeLatestFirstUntilTheirRetentionEnds() {
    AtomicLong now = new AtomicLong(System.currentTimeMillis());
    Errand timed = connectAt(() -> Instant.ofEpochMilli(now.get()));
    Random random = new Random(1);
    List<String> latestFirst = new ArrayList<>();
    for (String payload : numbers(30)) {
      now.addAndGet(1 + random.nextInt(1 << random.nextInt(16)));
      timed.submit(ECHO.call(payload)).cancel();
      latestFirst.add(0, payload);
    }

    for (int size : List.of(1, 7, 30)) {
      assertThat(payloads(timed.admin(), ALL.inState(CANCELLED), size)).isEqualTo(latestFirst);
    }
    now.addAndGet(HOUR.toMillis() - 1);
    assertThat(payloads(timed.admin(), ALL, 7)).containsExactly("29");
  }

  @Test
  void runsThatEndedInOneMomentAreEachListedOnce() {
    Errand timed = connectAt(InstantSource.fixed(Instant.now()));
    timed.submitAll(numbers(250).stream().map(ECHO::call).toList());
    timed.admin().queues().clear(Task.DEFAULT_QUEUE);

    assertThat(list(timed.admin(), ALL, 33))
        .extracting(RunStatus::id)
        .hasSize(250)
        .doesNotHaveDuplicates();
  }

  @Test
  void replayedRunIsListedOnlyAsWhatItIsNow() throws Exception {
    Worker failing = start(BROKEN, FAILING);
    Run<String> run = errand.submit(BROKEN.call("x"));
    run.outcome(LONG);
    failing.close();
    start(BROKEN, ECHOING);
    admin.deadLetters().replay(run.id());
    awaitState(run, SUCCEEDED);

    assertThat(list(admin, ALL, 1)).extracting(RunStatus::state).containsExactly(SUCCEEDED);
    assertThat(list(admin, ALL.inState(FAILED), 1)).isEmpty();
  }

  @Test
  void rareRunIsFoundAmongManyInBoundedSteps() {
    int many = InspectionStore.MOST_EXAMINED + 50;
    errand.submitAll(numbers(many).stream().map(n -> ECHO.call(n).after(HOUR)).toList());
    errand.submit(OTHER.call("rare").after(HOUR.multipliedBy(2)));
    RunFilter rare = ALL.inState(SCHEDULED).inQueue(Task.DEFAULT_QUEUE).ofTask("other");

    InspectionStore.Slice first = openStore().inspection().list(rare, null, 10);

    assertThat(first.ids()).isEmpty();
    assertThat(first.next()).isNotNull();
    assertThat(payloads(rare, 10)).containsExactly("rare");
  }

  @Test
  void wrongCursorOrSizeIsRefused() {
    for (String cursor : List.of("", "x", "9.", "0.A", "1..5.short.0")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> admin.runs(ALL, 10, cursor))
          .withMessageContaining("is not from a page");
    }
    assertThatIllegalArgumentException().isThrownBy(() -> admin.runs(ALL, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> admin.runs(ALL, 1001));
  }

  @Test
  void runIsFoundByTheNameOfItsTaskAndItsKey() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x").key("k"));
    assertThat(admin.find("echo", "k").map(Run::id)).contains(run.id());
    assertThat(admin.find("echo", "K")).isEmpty();
    assertThat(admin.find("other", "k")).isEmpty();

    start(OTHER.withAlias("echo"), ECHOING);

    assertThat(run.await(LONG)).isEqualTo("x");
    assertThat(admin.find("other", "k").orElseThrow().await(LONG)).isEqualTo("\"x\"");
  }

  private List<String> payloads(RunFilter filter, int size) {
    return payloads(admin, filter, size);
  }

  private static List<String> payloads(Admin admin, RunFilter filter, int size) {
    return list(admin, filter, size).stream().map(run -> run.payload().replace("\"", "")).toList();
  }

  private static List<RunStatus> list(Admin admin, RunFilter filter, int size) {
    Page<RunStatus> page = admin.runs(filter, size);
    List<RunStatus> runs = new ArrayList<>(page.items());
    while (page.next().isPresent()) {
      page = admin.runs(filter, size, page.next().get());
      assertThat(page.items()).hasSizeLessThanOrEqualTo(size);
      runs.addAll(page.items());
    }
    return runs;
  }
}
