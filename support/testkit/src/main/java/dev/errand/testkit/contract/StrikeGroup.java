package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.Disposition.STRUCK;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static dev.errand.testkit.contract.Waits.together;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.CancelReason;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.QueueFullException;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import dev.errand.admin.Strikes;
import dev.errand.spi.DocumentStore;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How strikes stop calls and runs. */
abstract class StrikeGroup extends EngineGroup {
  private static final Task<Order, Void> SHIP = Task.of("ship", Order.class);
  private static final Strike ALL_ECHOES = Strike.of("echo");
  private static final Strike BAD_ECHOES = Strike.of("echo", FieldCondition.parse(". == bad"));

  private final Strikes strikes = errand.admin().strikes();

  StrikeGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void struckCallIsCancelledAndNotStoredUntilRestored() throws Exception {
    strikes.strike(ALL_ECHOES);

    Run<String> run = errand.submit(ECHO.call("x").key("k"));

    assertThat(run.disposition()).isEqualTo(STRUCK);
    awaitCancelled(run, CancelReason.STRUCK);
    assertThat(errand.admin().run(run.id())).isEmpty();
    assertThat(connect().submit(Call.named("echo", "1")).disposition()).isEqualTo(STRUCK);
    assertThat(errand.submit(order(1)).disposition()).isEqualTo(ACCEPTED);
    strikes.restore(ALL_ECHOES);
    assertThat(errand.submit(ECHO.call("x").key("k")).disposition()).isEqualTo(ACCEPTED);
  }

  @ParameterizedTest
  @CsvSource({"==, -x-", "!=, x-x", "<, x--", "<=, xx-", ">, --x", ">=, -xx"})
  @Tag(ENGINE_ONLY)
  void conditionComparesANestedNumberExactly(String operator, String struck) {
    long id = 9007199254740993L;
    strikes.strike(Strike.of("ship", FieldCondition.parse("customer.id " + operator + " " + id)));

    List<Run<Void>> runs =
        errand.submitAll(LongStream.of(id - 1, id, id + 1).mapToObj(StrikeGroup::order).toList());

    assertThat(runs)
        .extracting(run -> run.disposition() == STRUCK ? "x" : "-")
        .containsExactly(struck.split("", 3));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void conditionOnAnyTaskSparesPayloadsWithoutTheField() {
    strikes.strike(Strike.ofAnyTask(FieldCondition.parse("customer.id != 1")));

    List<Run<Object>> runs =
        errand.submitAll(
            List.of(
                order(1),
                order(2),
                Call.named("bill", "{\"customer\":{\"id\":2}}"),
                ECHO.call("x"),
                Task.of("bare").call()));

    assertThat(runs)
        .extracting(Run::disposition)
        .containsExactly(ACCEPTED, STRUCK, STRUCK, ACCEPTED, ACCEPTED);
  }

  @Test
  void strikesAreStoredOnceAndListedByEveryClient() throws Exception {
    Strike anyTask = Strike.ofAnyTask(FieldCondition.parse("price > 0.10"));

    assertThat(together(8, i -> strikes.strike(BAD_ECHOES))).containsOnlyOnce(true);
    strikes.strike(ALL_ECHOES);
    strikes.strike(anyTask);

    Strikes elsewhere = connect().admin().strikes();
    assertThat(elsewhere.list()).containsExactly(anyTask, ALL_ECHOES, BAD_ECHOES);
    assertThat(elsewhere.restore(Strike.ofAnyTask(FieldCondition.parse("price>0.1")))).isTrue();
    assertThat(strikes.restore(anyTask)).isFalse();
    assertThat(strikes.list()).containsExactly(ALL_ECHOES, BAD_ECHOES);
  }

  @Test
  void newWorkerObeysFromItsFirstClaimAndReplayWorksAfterRestore() throws Exception {
    List<String> executed = new CopyOnWriteArrayList<>();
    Task<String, String> task = ECHO.withLimit(Concurrency.max(1).ordered());
    List<Run<String>> runs = submitEach(task, "bad", "good");
    strikes.strike(BAD_ECHOES);

    connect().worker().handle(task, noting(executed)).start();

    awaitFailed(runs.get(0), FailureReason.STRUCK);
    assertUntouched(runs.get(0), RunState.FAILED);
    assertThat(runs.get(0).status().errors().get(0).message()).contains(BAD_ECHOES.toString());
    assertThat(runs.get(1).await(LONG)).isEqualTo("good");
    assertThat(executed).containsExactly("good");
    strikes.restore(BAD_ECHOES);
    errand.admin().deadLetters().replay(runs.get(0).id());
    assertThat(runs.get(0).await(LONG)).isEqualTo("bad");
  }

  @Test
  void otherClientsAndTheirWorkersFollowAStrikeAndItsRestore() throws Exception {
    Errand other = connect();
    other.worker().handle(ECHO, ECHOING).start();
    other.submit(ECHO.call("before")).await(LONG);
    errand.admin().queues().pause(ECHO.queue());
    Run<String> accepted = other.submit(ECHO.call("accepted"));

    strikes.strike(ALL_ECHOES);

    eventually(() -> assertThat(other.submit(ECHO.call("x")).disposition()).isEqualTo(STRUCK));
    errand.admin().queues().resume(ECHO.queue());
    awaitFailed(accepted, FailureReason.STRUCK);
    strikes.restore(ALL_ECHOES);
    eventually(() -> assertThat(other.submit(ECHO.call("x")).disposition()).isEqualTo(ACCEPTED));
  }

  @Test
  void strikeLetsAnAttemptFinishAndStopsItsRetry() throws Exception {
    BlockingHandler hold = hold();
    Task<String, String> task = ECHO.withRetry(Retry.fixed(BRIEF));
    start(task, (payload, context) -> FAILING.handle(hold.handle(payload, context), context));
    Run<String> run = errand.submit(task.call("x"));
    hold.awaitStarted("x");

    strikes.strike(ALL_ECHOES);
    hold.releaseAll();

    awaitFailed(run, FailureReason.STRUCK);
    assertThat(run.status().attempts()).isEqualTo(1);
    assertThat(hold.interrupted()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"echo", "old"})
  @Tag(ENGINE_ONLY)
  void noNameOfATaskAvoidsAStrikeOnAnother(String struck) throws Exception {
    Task<String, String> renamed = ECHO.withAlias("old");
    List<Run<String>> accepted =
        errand.submitAll(
            List.of(ECHO.call("x"), Task.of("old", String.class, String.class).call("x")));
    strikes.strike(Strike.of(struck));

    start(renamed, ECHOING);

    for (Run<String> run : accepted) {
      awaitFailed(run, FailureReason.STRUCK);
    }
    assertThat(
            errand.submitAll(
                List.of(renamed.call("x"), Call.named("old", "1"), Call.named("echo", "1"))))
        .extracting(Run::disposition)
        .containsOnly(STRUCK);
  }

  @Test
  void struckCallsKeepTheirPlacesBeforeAFullQueue() {
    strikes.strike(BAD_ECHOES);
    errand.admin().queues().setMaxLength(ECHO.queue(), 1);

    assertThatExceptionOfType(QueueFullException.class)
        .isThrownBy(() -> submitEach(ECHO, "bad", "a", "bad", "b", "bad"))
        .satisfies(
            full ->
                assertThat(full.submitted())
                    .extracting(Run::disposition)
                    .containsExactly(STRUCK, ACCEPTED, STRUCK));
  }

  @Test
  void clientReadsTheStrikesOnceAndAgainAfterMissedHints() {
    HintlessBackend muffler = new HintlessBackend(sandbox.backend());
    Errand client = connect(builder -> builder.backend(muffler));
    numbers(20).forEach(payload -> client.submit(ECHO.call(payload)));
    assertThat(muffler.requests()).isEqualTo(1);

    strikes.strike(ALL_ECHOES);
    muffler.admit();

    assertThat(client.submit(ECHO.call("x")).disposition()).isEqualTo(STRUCK);
    client.admin().strikes().restore(ALL_ECHOES);
    assertThat(client.submit(ECHO.call("x")).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void replayThatOvertakesTheHintOfARestoreIsNotStruck() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x"));
    strikes.strike(ALL_ECHOES);
    connect(builder -> builder.backend(new HintlessBackend(sandbox.backend())))
        .worker()
        .handle(ECHO, ECHOING)
        .start();
    awaitFailed(run, FailureReason.STRUCK);

    strikes.restore(ALL_ECHOES);
    errand.admin().deadLetters().replay(run.id());

    assertThat(run.await(LONG)).isEqualTo("x");
  }

  @Test
  void nothingPassesWhileTheStrikesCannotBeRead() throws Exception {
    HintlessBackend muffler = new HintlessBackend(sandbox.backend());
    muffler.setCut(true);
    List<RunEvent.Kind> heard = new CopyOnWriteArrayList<>();
    Errand client =
        connect(builder -> builder.backend(muffler).listener(event -> heard.add(event.kind())));
    client.worker().handle(ECHO, ECHOING).start();

    Run<String> run = errand.submit(ECHO.call("x"));

    assertThatExceptionOfType(BackendException.class)
        .isThrownBy(() -> client.submit(ECHO.call("y")));
    eventually(() -> assertThat(heard).containsOnly(RunEvent.Kind.HANDED_BACK));
    muffler.setCut(false);
    assertThat(run.await(LONG)).isEqualTo("x");
    assertThat(run.status().attempts()).isEqualTo(1);
  }

  @Test
  void unreadableStrikeStopsNothingAndHidesNoOther() {
    openStore()
        .documents()
        .swap("strikes", "broken", DocumentStore.ABSENT, "{".getBytes(UTF_8), List.of());
    strikes.strike(BAD_ECHOES);

    assertThat(submitEach(ECHO, "bad", "good"))
        .extracting(Run::disposition)
        .containsExactly(STRUCK, ACCEPTED);
  }

  private static Call<Void> order(long customer) {
    return SHIP.call(new Order(new Customer(customer)));
  }

  record Customer(long id) {}

  record Order(Customer customer) {}
}
