package dev.errand.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.admin.ScheduleInfo;
import dev.errand.admin.Strike;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.workflow.Step;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The pages, in a real browser. */
@NeedsServer
class PagesTest extends Fixture {
  private static final String MARKUP = "<img src=x onerror=alert(1)><b>bold</b>";
  private static Browser browser;

  private final Http http = serve(builder -> builder.title("shop"));
  private final AtomicBoolean broken = new AtomicBoolean();

  record Tenants(List<String> names) {}

  @BeforeAll
  static void openBrowser() {
    browser = new Browser();
  }

  @AfterAll
  static void closeBrowser() {
    browser.close();
  }

  @AfterEach
  void noScriptFailed() {
    browser.driver.get("about:blank");
    assertThat(browser.takeErrors()).isEmpty();
  }

  @Test
  void everyPageSaysWhyItIsEmpty() {
    browser.open(http, "");
    browser.sees("main", "Overview", "Nothing has been submitted");
    assertThat(browser.all("errand-chart canvas")).hasSize(4);

    Map.of(
            "Queues", "No queues yet",
            "Runs", "No runs yet",
            "Dead letters", "No dead letters",
            "History", "No ended run matches",
            "Schedules", "No schedules",
            "Strikes", "No strikes in force",
            "Workers", "No live workers",
            "Tasks", "No tasks")
        .forEach(
            (page, message) -> {
              browser.click("#side", page);
              browser.sees("main .empty", message);
            });
    browser.open(http, "runs/nothing");
    browser.sees("main .empty", "Not found", "There is no run");
  }

  @Test
  void chartLibraryDrawsAndLeavesPrototypesAlone() {
    browser.open(http, "");
    browser.sees("main", "Overview");

    // The second half is CVE-2024-21489.
    Object seen =
        browser.evaluate(
            """
            (async () => {
            const {default: uPlot} = await import('./assets/uplot/uPlot.esm.js');
            await new Promise(requestAnimationFrame);
            const drawn = [...document.querySelectorAll('errand-chart canvas')].filter(canvas =>
              canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean));
            uPlot.assign({}, JSON.parse('{"__proto__": {"polluted": true}}'));
            return [drawn.length, 'polluted' in {}];
            })()
            """);

    assertThat(seen).isEqualTo(List.of(4L, false));
  }

  @Test
  void deadLettersAreReplayedByChoiceAndAllAtOnce() throws Exception {
    List<Run<String>> runs = deadLetters("a", "b", "c");
    browser.open(http, "dead-letters");
    browser.sees("main", "3 dead letters", "IllegalStateException: b");

    browser.find("[aria-label='Select " + runs.get(1).id() + "']").click();
    browser.click("main", "Replay selected");

    browser.sees("#toasts", "Replayed 1 dead letter.");
    assertThat(runs.get(1).await(LONG)).isEqualTo("b");
    assertThat(runs.get(0).status().state()).isEqualTo(RunState.FAILED);

    browser.sees("main", "2 dead letters");
    browser.click("main", "Replay all");
    browser.click("dialog", "Replay all");
    browser.sees("main", "No dead letters");
    assertThat(runs.get(2).await(LONG)).isEqualTo("c");
  }

  @Test
  void onATransportAloneThePagesDoNotPollDeadLetters() {
    Errand alone = connect("memory-transport://" + namespace);
    AtomicInteger reads = new AtomicInteger();
    Guard counter =
        (request, response) -> {
          if (request.getMethod().equals("GET")
              && request.getRequestURI().matches("/api/(dead-letters|runs/.*)")) {
            reads.incrementAndGet();
          }
          return true;
        };
    alone.worker().handle(ECHO, (text, context) -> text.substring(9)).start();
    Supplier<String> fail = () -> alone.submit(ECHO.call("x").retry(Retry.none())).id();
    String first = fail.get();
    eventually(() -> assertThat(alone.admin().deadLetters().count()).isOne());

    browser.open(serve(alone, builder -> builder.guard(counter)), "dead-letters");
    browser.find("[aria-label='Select " + first + "']").click();
    browser.sees("main", "1 selected");
    String second = fail.get();
    // The event that changes this count also redraws the page.
    browser.sees("#side a[href='#/dead-letters']", "2");
    assertThat(reads).hasValue(1);

    browser.sees("main", "does not update by itself");
    browser.click("main", "Reload");
    browser.sees("main", "2 dead letters");
    assertThat(reads).hasValue(2);

    browser.click("main", "Purge selected");
    browser.click("dialog", "Purge selected");
    eventually(() -> assertThat(browser.all("main tbody tr")).hasSize(1));
    assertThat(reads).hasValue(3);

    browser.find("main a[href='#/runs/" + second + "']").click();
    browser.sees("main", "Payload", "does not update by itself");
    fail.get();
    fail.get();
    browser.sees("#side a[href='#/dead-letters']", "3");
    assertThat(reads).hasValue(4);
  }

  @Test
  void withAStoreTheListOfDeadLettersUpdatesByItself() throws Exception {
    browser.open(http, "dead-letters");
    browser.sees("main", "No dead letters");

    deadLetters("a");

    browser.sees("main", "1 dead letter");
    assertThat(browser.all("main .notice")).isEmpty();
  }

  @Test
  void markupInPayloadsKeysErrorsAndNamesStaysText() throws Exception {
    broken.set(true);
    work();
    Run<String> run =
        errand.submit(ECHO.call(MARKUP).key(MARKUP).header("h", MARKUP).retry(Retry.none()));
    run.outcome(LONG);
    errand.submit(Call.named("other", "1").queue(MARKUP));

    browser.open(http, "runs/" + run.id());
    browser.sees("#payload pre", '"' + MARKUP + '"');
    browser.sees(".failure pre", MARKUP);
    browser.sees(".facts", MARKUP);
    assertThat(browser.all("main img, main b")).isEmpty();

    for (String page : List.of("Runs", "Dead letters", "Queues", "Overview")) {
      browser.open(http, page.toLowerCase().replace(' ', '-'));
      browser.sees("h1", page);
      assertThat(browser.find("main").getDomProperty("textContent")).contains(MARKUP);
      assertThat(browser.all("main img, main b")).isEmpty();
    }
  }

  @Test
  void submittedRunIsExplainedAndThenFollowedLive() {
    errand.admin().queues().pause("default");
    work();
    browser.open(http, "runs");
    browser.click("main", "Submit a run");
    browser.type("dialog", "task", "echo");
    browser.type("dialog", "payload", "{oops");
    browser.click("dialog", "Submit");
    browser.sees("dialog .form-error", "JSON");

    browser.type("dialog", "payload", "12345678901234567890123");
    browser.click("dialog", "Submit");

    browser.sees(".why", "is paused", "Resume the queue");
    browser.sees("#payload pre", "12345678901234567890123");
    errand.admin().queues().resume("default");
    browser.sees("h1", "Succeeded");
    browser.sees("#result pre", "12345678901234567890123");
  }

  @Test
  void runsAreFilteredPagedAndCancelled() {
    errand.submitAll(IntStream.range(0, 60).mapToObj(i -> ECHO.call("x").key("k" + i)).toList());
    Run<String> later = errand.submit(ECHO.call("x").key("later").after(Duration.ofHours(1)));
    browser.open(http, "runs");
    browser.click(".tabs", "Queued");
    browser.sees(".tabs [aria-current]", "Queued");
    browser.click("main", "Next page");
    eventually(() -> assertThat(browser.all("tbody tr")).hasSize(10));

    browser.click(".tabs", "All");
    browser.sees(".tabs [aria-current]", "All");
    browser.type(".filters", "task", "echo");
    browser.type(".filters", "key", "later" + Keys.ENTER);
    eventually(() -> assertThat(browser.all("tbody tr")).hasSize(1));
    browser.click("tbody", "echo");
    browser.click("main", "Cancel run");
    browser.click("dialog", "Cancel run");

    browser.sees("h1", "Cancelled");
    assertThat(later.status().state()).isEqualTo(RunState.CANCELLED);
  }

  @Test
  void workflowIsAGraphWhoseStepsLeadToTheirRuns() throws Exception {
    Workflow<String, String> diamond =
        Workflow.define(
            "diamond",
            String.class,
            String.class,
            (flow, text) -> {
              Step<String> first = flow.run("first", ECHO, text);
              Step<String> left = flow.run("left", ECHO, first);
              Step<String> right = flow.run("right", ECHO, first);
              return flow.run("last", ECHO, flow.combine(left, right, String::concat));
            });
    errand.worker().handle(diamond).handle(ECHO, (text, context) -> text).start();
    Run<String> run = errand.submit(diamond.call("ab"));
    run.await(LONG);

    browser.open(http, "runs/" + run.id());

    browser.sees(".graph", "first", "left", "right", "last");
    List<Integer> columns =
        browser.all(".node[data-state=SUCCEEDED] rect").stream()
            .map(node -> node.getRect().x)
            .toList();
    assertThat(columns).hasSize(4).isSorted();
    assertThat(columns.stream().distinct()).hasSize(3);
    assertThat(browser.all(".edge")).hasSize(4);
    browser.find(".node[data-key=last] rect").click();
    browser.sees("#payload pre", "abab");
  }

  @Test
  void queuesSchedulesAndStrikesAreControlled() {
    errand.submit(ECHO.call("x").after(Duration.ofHours(1)));
    browser.open(http, "queues");
    browser.click("tbody", "Pause");
    browser.sees("tbody", "Paused");
    browser.click("tbody", "Clear");
    browser.click("dialog", "Clear");
    browser.sees("#toasts", "Deleted 1 run.");

    work();
    browser.open(http, "schedules");
    browser.click("main", "Add a schedule");
    browser.type("dialog", "name", "poll");
    browser.type("dialog", "task", "echo");
    browser.type("dialog", "payload", "1");
    browser.type("dialog", "every", "1h30m");
    browser.click("dialog", "Add");
    browser.sees("tbody", "poll", "Every 1h 30m");
    browser.click("tbody", "Pause");
    browser.sees("tbody", "Paused");
    assertThat(errand.schedules().list())
        .extracting(ScheduleInfo::state)
        .containsExactly(ScheduleInfo.State.PAUSED);

    browser.open(http, "strikes");
    browser.click("main", "Add a strike");
    browser.type("dialog", "where", "tenant == acme");
    browser.click("dialog", "Strike");
    browser.sees("tbody", "Any task", "tenant == \"acme\"");
    browser.click("tbody", "Restore");
    browser.sees("main", "No strikes in force");
  }

  @Test
  void scheduleFormWarnsOfACronThatQuartzReadsOtherwise() {
    browser.open(http, "schedules");
    browser.click("main", "Add a schedule");
    browser.type("dialog", "cron", "0 0 9 ? * 2-6");

    browser.sees("dialog", "Next: ", "Quartz reads it as every Monday to Friday");
  }

  @Test
  void keyboardKeepsItsPlaceThroughUpdates() {
    errand.submit(ECHO.call("x"));
    browser.open(http, "queues");
    browser.sees("tbody", "default");
    Actions keys = new Actions(browser.driver);
    keys.sendKeys(Keys.TAB, Keys.ENTER).perform();
    for (int i = 0; i < 9 && !focused().getText().equals("Pause"); i++) {
      keys.sendKeys(Keys.TAB).perform();
    }

    errand.submit(ECHO.call("x").queue("above"));
    browser.sees("tbody", "above");
    keys.sendKeys(Keys.ENTER).perform();

    browser.sees("#toasts", "Paused default.");
  }

  @Test
  void pagesFitAPhoneInEitherTheme() throws Exception {
    String id = deadLetters("long ".repeat(99)).get(0).id();
    errand.admin().strikes().strike(Strike.of("x".repeat(100)));
    errand
        .schedules()
        .put(Schedule.every("s".repeat(100), Duration.ofDays(1), Task.of("t").call()));
    browser.driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 375, "height", 700, "deviceScaleFactor", 1, "mobile", false));
    try {
      for (String page :
          ("overview queues runs dead-letters schedules strikes workers tasks runs/" + id)
              .split(" ")) {
        browser.open(http, page);
        browser.find(".page[data-key='" + page + "'] .card");
        assertThat((Long) browser.evaluate("document.documentElement.scrollWidth"))
            .as(page)
            .isLessThanOrEqualTo(375);
      }
      String before = browser.find("body").getCssValue("background-color");
      browser.find("#theme").click();
      browser.driver.navigate().refresh();
      assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(before);
    } finally {
      browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }
  }

  @Test
  void readOnlyDashboardAsksForItsTokenAndHasNoActions() throws Exception {
    deadLetters("a");
    browser.open(
        serve(builder -> builder.token("0123456789abcdef").readOnly(true)), "dead-letters");
    browser.type("form", "token", "wrong" + Keys.ENTER);
    browser.sees(".form-error", "That is not the token.");

    browser.type("form", "token", "0123456789abcdef" + Keys.ENTER);

    browser.sees("main", "1 dead letter");
    assertThat(browser.all("main button:not(.filters *), [type=checkbox]")).isEmpty();
    browser.click("#side", "Sign out");
    browser.sees("h1", "Sign in");
  }

  @Test
  void outageShowsAboveWhatWasKnownAndPasses() {
    RedisProcess redis = closing(RedisProcess.start());
    var client = connect(redis.url());
    client.submit(ECHO.call("x").queue("images"));
    browser.open(serve(client, builder -> builder), "queues");
    browser.sees("tbody", "images");

    redis.kill();
    browser.sees("#trouble", "Not up to date");
    browser.sees("tbody", "images");

    redis.restart();
    browser.sees("#live", "Live");
    browser.click("#side", "History");
    browser.sees("main .empty", "No history is kept");
  }

  @Test
  void historyIsCountedAndSearched() throws Exception {
    work();
    errand.submitAll(List.of(ECHO.call("a").key("first"), ECHO.call("b").key("second")));
    eventually(() -> assertThat(http.get("/api/history").body()).contains("first", "second"));

    browser.open(http, "history");
    browser.sees(".figure[data-state=SUCCEEDED] strong", "2");
    browser.type(".filters", "key", "second" + Keys.ENTER);
    browser.sees(".figure[data-state=SUCCEEDED] strong", "1");
    browser.click("tbody", "echo");

    browser.sees("#result pre", "\"b\"");
  }

  @Test
  void applicationAddsAPage() {
    Route route =
        Route.get("/tenants", "Lists.", Tenants.class, any -> new Tenants(List.of("acme")));
    browser.open(
        serve(
            builder ->
                builder
                    .route(route)
                    .page("tenants", "Tenants", getClass().getResource("tenants.js"))),
        "");

    browser.click("#side", "Tenants");

    browser.sees("tbody", "acme");
  }

  private static WebElement focused() {
    return browser.driver.switchTo().activeElement();
  }

  private List<Run<String>> deadLetters(String... payloads) throws Exception {
    broken.set(true);
    work();
    List<Run<String>> runs =
        errand.submitAll(
            List.of(payloads).stream().map(text -> ECHO.call(text).retry(Retry.none())).toList());
    for (Run<String> run : runs) {
      run.outcome(LONG);
    }
    broken.set(false);
    return runs;
  }

  private void work() {
    errand
        .worker()
        .handle(
            ECHO,
            (text, context) -> {
              if (broken.get()) {
                throw new IllegalStateException(text);
              }
              return text;
            })
        .start();
  }
}
