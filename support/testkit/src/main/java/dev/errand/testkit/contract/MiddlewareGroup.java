package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.errand.AttemptMiddleware;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.SubmitMiddleware;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What middleware can do around a submit and around an attempt. */
@Tag(EngineGroup.ENGINE_ONLY)
abstract class MiddlewareGroup extends EngineGroup {
  private final List<String> steps = new CopyOnWriteArrayList<>();

  MiddlewareGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void submitMiddlewareNestsInTheOrderAddedAndCanChangeCalls() throws Exception {
    Errand client =
        connect(builder -> builder.aroundSubmit(marking("a")).aroundSubmit(marking("b")));
    start(ECHO, (payload, context) -> payload + requireNonNull(context.headers().get("way")));

    List<Run<String>> runs = client.submitAll(List.of(ECHO.call("1"), ECHO.call("2")));

    assertThat(steps).containsExactly("a in", "b in", "b out", "a out");
    assertThat(results(runs)).containsExactly("1ab", "2ab");
  }

  @Test
  void submitMiddlewareSeesWhatAHandlerSubmits() throws Exception {
    connect(builder -> builder.aroundSubmit(marking("a")))
        .worker()
        .handle(ECHO, (payload, context) -> context.submit(ECHO.call("child").after(HOUR)).id())
        .start();

    String child = errand.submit(ECHO.call("parent")).await(LONG);

    assertThat(errand.findById(ECHO, child).orElseThrow().status().headers())
        .containsEntry("way", "a");
  }

  @Test
  void submitMiddlewareThatThrowsStoresNothing() {
    Errand client =
        connect(
            builder ->
                builder.aroundSubmit(
                    (calls, next) -> {
                      throw new IllegalStateException("refused");
                    }));

    assertThatIllegalStateException()
        .isThrownBy(() -> client.submit(ECHO.call("x")))
        .withMessage("refused");
    assertThat(errand.admin().queues().get(ECHO.queue()).length()).isZero();
  }

  @Test
  void submitMiddlewareMustGiveARunForEachCall() {
    Errand client = connect(builder -> builder.aroundSubmit((calls, next) -> List.of()));

    assertThatIllegalStateException()
        .isThrownBy(() -> client.submit(ECHO.call("x")))
        .withMessageContaining("0 runs for 1 calls");
  }

  @Test
  void attemptMiddlewareNestsInTheOrderAddedAndCanChangeTheResult() throws Exception {
    connect(builder -> builder.aroundAttempt(appending("a")).aroundAttempt(appending("b")))
        .worker()
        .handle(ECHO, noting(steps))
        .start();

    assertThat(errand.submit(ECHO.call("x")).await(LONG)).isEqualTo("xba");
    assertThat(steps).containsExactly("a in x", "b in x", "x", "b out", "a out");
  }

  @Test
  void attemptMiddlewareCanFailAnAttemptOrAnswerForTheHandler() throws Exception {
    AttemptMiddleware middleware =
        (context, payload, next) -> {
          if (context.attempt() == 1) {
            throw new IOException("not yet");
          }
          return "cached";
        };
    connect(builder -> builder.aroundAttempt(middleware))
        .worker()
        .handle(ECHO, noting(steps))
        .start();

    Run<String> run = errand.submit(ECHO.call("x").retry(Retry.fixed(BRIEF)));

    assertThat(run.await(LONG)).isEqualTo("cached");
    assertThat(run.status().errors()).extracting(Failure::message).containsExactly("not yet");
    assertThat(steps).isEmpty();
  }

  @Test
  void attemptMiddlewareIsWithinTheTimeout() throws Exception {
    BlockingHandler hold = hold();
    connect(builder -> builder.aroundAttempt((context, payload, next) -> hold.handle("x", context)))
        .worker()
        .handle(ECHO, ECHOING)
        .start();

    Run<String> run = errand.submit(ECHO.call("x").timeout(BRIEF).retry(Retry.none()));

    awaitFailed(run, FailureReason.TIMED_OUT);
    assertThat(hold.interrupted()).containsExactly("x");
  }

  private SubmitMiddleware marking(String name) {
    return (calls, next) -> {
      steps.add(name + " in");
      List<Run<?>> runs =
          next.apply(
              calls.stream()
                  .<Call<?>>map(
                      call ->
                          call.header(
                              "way", call.options().headers().getOrDefault("way", "") + name))
                  .toList());
      steps.add(name + " out");
      return runs;
    };
  }

  private AttemptMiddleware appending(String name) {
    return (context, payload, next) -> {
      steps.add(name + " in " + payload);
      Object result = next.call();
      steps.add(name + " out");
      return result + name;
    };
  }
}
