package dev.errand.testkit;

import static java.util.Objects.requireNonNull;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Occurrence;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.Errands;
import dev.errand.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A context for calling a handler directly, with no worker. It records what the handler reports and
 * submits. The {@code with} methods change this context. Safe to share between threads.
 *
 * <p>A submitted call is checked and stored in memory as usual, but no worker executes it, so a
 * handler that awaits its run needs an {@link ErrandExtension}.
 */
public final class TestContext implements TaskContext {
  private static final String RUN_ID = "0".repeat(26);

  private final Task<?, ?> task;
  private final Map<String, String> headers = new LinkedHashMap<>();
  private final Map<String, List<Object>> results = new LinkedHashMap<>();
  private final List<Progress> reports = new ArrayList<>();
  private final List<Call<?>> calls = new ArrayList<>();
  private @Nullable Errand errand;
  private @Nullable String key;
  private @Nullable Occurrence occurrence;
  private int attempt = 1;
  private Instant dueAt = ErrandExtension.START;
  private Duration extension = Duration.ZERO;
  private boolean cancelled;

  private TestContext(Task<?, ?> task) {
    this.task = requireNonNull(task, "task");
  }

  /** The context of a first attempt with no key and no headers, due at 2030-01-01T00:00:00Z. */
  public static TestContext of(Task<?, ?> task) {
    return new TestContext(task);
  }

  /** Sets the key. */
  public synchronized TestContext withKey(String newKey) {
    key = Checks.key("key", newKey);
    return this;
  }

  /** Sets the attempt, counted from 1. */
  public synchronized TestContext withAttempt(int newAttempt) {
    attempt = Checks.atLeastOne("attempt", newAttempt);
    return this;
  }

  /** Sets when the attempt became due. */
  public synchronized TestContext withDueAt(Instant time) {
    this.dueAt = requireNonNull(time, "time");
    return this;
  }

  /** Adds a header. */
  public synchronized TestContext withHeader(String name, String value) {
    headers.put(requireNonNull(name, "name"), requireNonNull(value, "value"));
    return this;
  }

  /** Adds a dependency that has succeeded with this result. */
  public synchronized <R> TestContext withResult(Task<?, R> dependency, R result) {
    results.computeIfAbsent(dependency.name(), name -> new ArrayList<>()).add(result);
    return this;
  }

  /** Makes the run an occurrence of a schedule, for a handler that controls its schedule. */
  public synchronized TestContext withOccurrence(Occurrence newOccurrence) {
    occurrence = requireNonNull(newOccurrence, "occurrence");
    return this;
  }

  /** Makes {@link #isCancelled} true. It interrupts no thread. */
  public synchronized void cancel() {
    cancelled = true;
  }

  /** Every report of progress, in order. */
  public synchronized List<Progress> reported() {
    return List.copyOf(reports);
  }

  /** The calls that the handler submitted, in order. */
  public synchronized List<Call<?>> submitted() {
    return List.copyOf(calls);
  }

  /** The payloads of those {@link #submitted()} calls that were made from a task of this name. */
  public <P> List<P> submitted(Task<P, ?> wanted) {
    return Payloads.of(wanted, submitted());
  }

  /** The sum of what was given to {@link #extendTimeout}. */
  public synchronized Duration timeoutExtension() {
    return extension;
  }

  @Override
  @SuppressWarnings("unchecked") // withResult takes only results of the task's type.
  public synchronized <R> List<R> resultsOf(Task<?, R> dependency) {
    return (List<R>) results.getOrDefault(dependency.name(), List.of()).stream().toList();
  }

  @Override
  public String runId() {
    return RUN_ID;
  }

  @Override
  public String task() {
    return task.name();
  }

  @Override
  public String queue() {
    return task.queue();
  }

  @Override
  public synchronized Optional<String> key() {
    return Optional.ofNullable(key);
  }

  @Override
  public synchronized int attempt() {
    return attempt;
  }

  @Override
  public synchronized Instant dueAt() {
    return dueAt;
  }

  @Override
  public synchronized Map<String, String> headers() {
    return Map.copyOf(headers);
  }

  @Override
  public synchronized Optional<Occurrence> occurrence() {
    return Optional.ofNullable(occurrence);
  }

  @Override
  public synchronized boolean isCancelled() {
    return cancelled;
  }

  @Override
  public synchronized void progress(long done, long total, String message) {
    reports.add(new Progress(done, total, message));
  }

  @Override
  public synchronized void extendTimeout(Duration extra) {
    extension = extension.plus(Checks.notNegative("extra time", extra));
  }

  @Override
  public <R> Run<R> submit(Call<R> call) {
    return this.<R>submitAll(List.of(call)).get(0);
  }

  @Override
  public synchronized <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> batch) {
    if (errand == null) {
      // A client that only submits to private memory has no thread, so it needs no closing.
      errand =
          Errands.builder().url("memory://").timeSource(VirtualClock.startingAt(dueAt)).connect();
    }
    List<Run<R>> runs = errand.submitAll(batch);
    this.calls.addAll(batch);
    return runs;
  }
}
