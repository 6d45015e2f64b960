package dev.errand.testkit;

import static java.util.Objects.requireNonNull;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.core.Errands;
import dev.errand.internal.Checks;
import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives each test the real engine on the memory transport, in virtual time.
 *
 * <pre>
 * &#64;RegisterExtension final ErrandExtension test = ErrandExtension.create();
 *
 * &#64;Test
 * void remindsAfterADay() {
 *   test.errand().worker().handle(REMIND, new Reminder()).start();
 *   test.errand().submit(REMIND.call(ada).after(Duration.ofDays(1)));
 *   test.advance(Duration.ofDays(1));
 *   assertEquals(List.of(mailToAda), test.submitted(SEND));
 * }
 * </pre>
 *
 * <p>Workers execute what is due at once, on their own threads. Time stands still until the test
 * moves it, and moves only while every worker is idle, so a handler takes no virtual time unless it
 * calls {@link #sleep}. If the workers stay busy for 30 seconds of real time, the method that waits
 * for them throws an {@link AssertionError} that shows where each handler is.
 *
 * <p>Ended runs stay for the whole test, and no lease expires. After each test all clients and
 * workers are closed, and the next starts afresh. Tests that run in parallel need one each, so
 * register it in a field that is not static.
 */
public final class ErrandExtension implements AfterEachCallback {
  static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final Instant start;
  private final Duration patience;
  private volatile Simulation simulation;
  private @Nullable Backend backend;
  private @Nullable Errand errand;

  private ErrandExtension(Instant start, Duration patience) {
    this.start = requireNonNull(start, "start");
    this.patience = patience;
    this.simulation = new Simulation(start, patience);
  }

  /** An extension whose tests start at 2030-01-01T00:00:00Z. */
  public static ErrandExtension create() {
    return startingAt(START);
  }

  /** An extension whose tests start at this time. */
  public static ErrandExtension startingAt(Instant start) {
    return new ErrandExtension(start, PATIENCE);
  }

  /** A new extension that lets workers stay busy for this long in real time. */
  public ErrandExtension withPatience(Duration newPatience) {
    return new ErrandExtension(start, Checks.positive("patience", newPatience));
  }

  /** The test's client, with the default settings. */
  public synchronized Errand errand() {
    if (errand == null) {
      errand = builder().connect();
    }
    return errand;
  }

  /**
   * Returns a builder for another client that shares the test's state, such as one with listeners.
   */
  public synchronized Errands.Builder builder() {
    if (backend == null) {
      backend = privateMemory();
    }
    return Errands.builder().backend(backend).timeSource(simulation);
  }

  /**
   * The virtual time. Any client on the memory transport that is given this becomes part of the
   * test, with its workers. With Guice, bind it as {@link TimeSource}.
   */
  public TimeSource timeSource() {
    return simulation;
  }

  /** The virtual time now. */
  public Instant now() {
    return simulation.instant();
  }

  /**
   * Waits until all that is due now has been done, with the work that it leads to, and the
   * listeners have been told. Time does not move.
   */
  public void runUntilIdle() {
    simulation.awaitIdle();
  }

  /** As {@link #advanceTo}, for the time that is this much later. */
  public void advance(Duration period) {
    advanceTo(now().plus(Checks.notNegative("period", period)));
  }

  /**
   * Moves time on, and stops to {@linkplain #runUntilIdle run until idle} wherever something is
   * due. That includes what is due at exactly this time.
   *
   * @throws IllegalArgumentException if the time has passed
   */
  public void advanceTo(Instant time) {
    simulation.advanceTo(time);
  }

  /**
   * Puts or resumes a schedule, and moves time on until this many further runs of it have ended, or
   * its handler has stopped it. Other work that is due on the way is done too. The schedule is
   * paused at its last run, so no other follows.
   *
   * @return how many runs there were; a retry is not another run
   * @throws IllegalStateException if no worker has been started
   */
  public int runAtMost(Schedule schedule, int times) {
    return simulation.runAtMost(
        requireNonNull(schedule, "schedule"), Checks.atLeastOne("number of runs", times));
  }

  /**
   * Makes the calling handler, or a fake that it uses, take this long in virtual time. Its attempt
   * keeps executing while the test moves time on, so it holds its limits and can time out.
   *
   * @throws InterruptedException if the attempt times out or is cancelled, or the test ends
   * @throws IllegalStateException if the caller is not the thread of an attempt
   */
  public void sleep(Duration period) throws InterruptedException {
    simulation.sleep(period);
  }

  /**
   * The calls that clients and handlers have submitted, whatever became of them, in order and as
   * the middleware left them. The runs of schedules are not among them.
   */
  public List<Call<?>> submitted() {
    return simulation.calls();
  }

  /** The payloads of those {@link #submitted()} calls that were made from a task of this name. */
  public <P> List<P> submitted(Task<P, ?> task) {
    return Payloads.of(task, submitted());
  }

  @Override
  public void afterEach(ExtensionContext context) {
    try {
      simulation.close();
    } finally {
      reset();
    }
  }

  /** A named memory:// URL would keep every test's runs for as long as the JVM lives. */
  private static Backend privateMemory() {
    return ServiceLoader.load(BackendProvider.class).stream()
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.schemes().contains("memory"))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "Add dev.errand:errand-transport-memory to the class path."))
        .backend("memory://");
  }

  private synchronized void reset() {
    simulation = new Simulation(start, patience);
    backend = null;
    errand = null;
  }
}
