package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A request to run a task: the task, a payload and options. Create one with {@link Task#call}, and
 * pass it to {@link Errand#submit}.
 *
 * <p>A call is immutable: each option returns a new call, and one call can be submitted many times.
 * The payload is written as JSON when the call is submitted.
 *
 * @param <R> the type of the result
 */
public final class Call<R> {
  private static final Instant LAST = Instant.parse("9000-01-01T00:00:00Z");
  private static final int HEADER_CHARACTERS = 64 * 1024;
  private static final int DEPENDENCIES = 10_000;
  private static final Options NONE = new Options();

  private final String taskName;
  private final @Nullable Task<?, R> task;
  private final @Nullable Object payload;
  private final Options options;

  private Call(
      String taskName, @Nullable Task<?, R> task, @Nullable Object payload, Options options) {
    this.taskName = taskName;
    this.task = task;
    this.payload = payload;
    this.options = options;
  }

  static <R> Call<R> of(Task<?, R> task, @Nullable Object payload) {
    return new Call<>(task.name(), task, payload, NONE);
  }

  /**
   * Creates a call by the task's name, for a client that lacks the {@link Task}. The payload and
   * the result are JSON text. The run goes to the queue that the workers have published for the
   * task in the {@linkplain Admin#catalogue catalogue}, or else to {@value Task#DEFAULT_QUEUE}. The
   * JSON is validated when the call is submitted.
   */
  public static Call<String> named(String task, String json) {
    return new Call<>(Checks.name("task name", task), null, requireNonNull(json, "json"), NONE);
  }

  /**
   * Gives the run a key, which prevents duplicates. While a run of the same task with this key has
   * not ended, submitting the call stores nothing, and returns that run as a {@link
   * Disposition#DUPLICATE}. By default a run has no key.
   *
   * @throws IllegalArgumentException if the key is empty, or has more than 1,024 bytes in UTF-8
   */
  public Call<R> key(String key) {
    return with(next -> next.key = Checks.key("key", key));
  }

  /**
   * Makes the call replace the run that holds its key, instead of being a duplicate. The call must
   * have a {@link #key(String)} when it is submitted.
   *
   * <p>If that run is not executing, it keeps its id, takes this call's payload, due time and
   * options, and starts again from its first attempt. If it is executing, it finishes the attempt
   * and gets no other, and this call becomes a new run that starts afterwards.
   */
  public Call<R> replacing() {
    return with(next -> next.replacing = true);
  }

  /**
   * Keeps the key taken for this long after the run ends, however it ends. By default the key is
   * free as soon as the run ends. The period does not hold back a {@link #replacing} call. The call
   * must have a {@link #key(String)} when it is submitted.
   */
  public Call<R> uniqueFor(Duration period) {
    return with(next -> next.uniqueFor = Checks.notNegative("uniqueFor period", period));
  }

  /**
   * Makes the run due this long after the backend accepts it, in place of any time set with {@link
   * #at}. By default a run is due at once.
   */
  public Call<R> after(Duration delay) {
    return with(
        next -> {
          next.delay = Checks.notNegative("delay", delay);
          next.dueAt = null;
        });
  }

  /**
   * Makes the run due at this time by the backend's clock, in place of any delay set with {@link
   * #after}. A time in the past makes it due at once.
   *
   * @throws IllegalArgumentException if the time is after the start of the year 9000
   */
  public Call<R> at(Instant time) {
    if (time.isAfter(LAST)) {
      throw new IllegalArgumentException("The due time " + time + " is after " + LAST + ".");
    }
    return with(
        next -> {
          next.delay = Duration.ZERO;
          next.dueAt = time;
        });
  }

  /**
   * Makes the run wait until these runs, and any added before, have succeeded. Its handler reads
   * their results with {@link TaskContext#resultOf}.
   *
   * <p>If a dependency fails or is cancelled, the run is cancelled as {@link
   * CancelReason#DEPENDENCY}. Replaying the failed dependency brings the run back. Submitting the
   * call throws {@link IllegalArgumentException} if the backend does not have one of the
   * dependencies.
   *
   * @throws IllegalArgumentException if the call would have more than 10,000 dependencies
   */
  public Call<R> dependsOn(Run<?>... runs) {
    return dependsOn(List.of(runs));
  }

  /** As {@link #dependsOn(Run...)}, for a list such as {@link Errand#submitAll} returns. */
  public Call<R> dependsOn(List<? extends Run<?>> runs) {
    Set<String> ids = new LinkedHashSet<>(options.dependencies);
    runs.forEach(run -> ids.add(run.id()));
    Checks.between("number of dependencies", ids.size(), 0, DEPENDENCIES);
    return with(next -> next.dependencies = List.copyOf(ids));
  }

  /** Overrides the task's priority. */
  public Call<R> priority(Priority priority) {
    return with(next -> next.priority = requireNonNull(priority, "priority"));
  }

  /**
   * Sets a header, which the handler reads with {@link TaskContext#headers}.
   *
   * @throws IllegalArgumentException if the name is invalid, or the names and values of the call's
   *     headers would total more than 65,536 characters
   */
  public Call<R> header(String name, String value) {
    Map<String, String> headers = new LinkedHashMap<>(options.headers);
    headers.put(
        Checks.name("header name", name),
        Checks.wellFormed("header value", requireNonNull(value, "value")));
    long size =
        headers.entrySet().stream()
            .mapToLong(e -> e.getKey().length() + e.getValue().length())
            .sum();
    if (size > HEADER_CHARACTERS) {
      throw new IllegalArgumentException(
          "The headers have " + size + " characters. The most is 65,536: use the payload.");
    }
    return with(next -> next.headers = Collections.unmodifiableMap(headers));
  }

  /**
   * Cancels the run as {@link CancelReason#EXPIRED} if it has not started this long after it was
   * due. By default the queue's time to live applies, and without one a run never expires.
   *
   * @throws IllegalArgumentException if the period is not positive
   */
  public Call<R> expiresAfter(Duration period) {
    return with(next -> next.expiry = Checks.positive("expiry period", period));
  }

  /** Overrides the task's queue. Some worker must {@linkplain Worker.Builder#queue serve} it. */
  public Call<R> queue(String queue) {
    return with(next -> next.queue = Checks.name("queue name", queue));
  }

  /** Overrides the task's retry policy. */
  public Call<R> retry(Retry retry) {
    return with(next -> next.retry = requireNonNull(retry, "retry"));
  }

  /**
   * Overrides the task's timeout for each attempt of this run.
   *
   * @throws IllegalArgumentException if the timeout is not positive
   */
  public Call<R> timeout(Duration timeout) {
    return with(next -> next.timeout = Checks.positive("timeout", timeout));
  }

  /** Returns the name of the task. */
  public String taskName() {
    return taskName;
  }

  /** Returns the task, or empty if the call was made {@linkplain #named by name}. */
  public Optional<Task<?, R>> task() {
    return Optional.ofNullable(task);
  }

  /**
   * Returns the payload. It is JSON text for a call by name, and null for a task that has no
   * payload.
   */
  public @Nullable Object payload() {
    return payload;
  }

  /** Returns the options that have been set on this call. */
  public Options options() {
    return options;
  }

  @Override
  public String toString() {
    return "Call[" + taskName + (options.key == null ? "" : ", " + Text.quote(options.key)) + "]";
  }

  private Call<R> with(Consumer<Options> change) {
    Options next = options.copy();
    change.accept(next);
    return new Call<>(taskName, task, payload, next);
  }

  /**
   * A read-only view of a call's options. Where the queue, priority, retry policy or timeout is
   * empty, the task's applies.
   */
  public static final class Options {
    private @Nullable String key;
    private boolean replacing;
    private Duration uniqueFor = Duration.ZERO;
    private Duration delay = Duration.ZERO;
    private @Nullable Instant dueAt;
    private @Nullable Priority priority;
    private Map<String, String> headers = Map.of();
    private @Nullable Duration expiry;
    private @Nullable String queue;
    private @Nullable Retry retry;
    private @Nullable Duration timeout;

    private List<String> dependencies = List.of();

    private Options() {}

    /** Returns the ids of the runs given to {@link Call#dependsOn(Run...)}. */
    public List<String> dependencies() {
      return dependencies;
    }

    /** Returns the key given to {@link Call#key}, if any. */
    public Optional<String> key() {
      return Optional.ofNullable(key);
    }

    /** Returns whether {@link Call#replacing} was called. */
    public boolean replacing() {
      return replacing;
    }

    /** Returns the period given to {@link Call#uniqueFor}, or zero. */
    public Duration uniqueFor() {
      return uniqueFor;
    }

    /** Returns the delay given to {@link Call#after}, or zero. */
    public Duration after() {
      return delay;
    }

    /** Returns the time given to {@link Call#at}, if any. */
    public Optional<Instant> at() {
      return Optional.ofNullable(dueAt);
    }

    /** Returns the priority given to {@link Call#priority}, if any. */
    public Optional<Priority> priority() {
      return Optional.ofNullable(priority);
    }

    /** Returns the headers set with {@link Call#header}, as an unmodifiable map. */
    public Map<String, String> headers() {
      return headers;
    }

    /** Returns the period given to {@link Call#expiresAfter}, if any. */
    public Optional<Duration> expiresAfter() {
      return Optional.ofNullable(expiry);
    }

    /** Returns the queue given to {@link Call#queue}, if any. */
    public Optional<String> queue() {
      return Optional.ofNullable(queue);
    }

    /** Returns the policy given to {@link Call#retry}, if any. */
    public Optional<Retry> retry() {
      return Optional.ofNullable(retry);
    }

    /** Returns the timeout given to {@link Call#timeout}, if any. */
    public Optional<Duration> timeout() {
      return Optional.ofNullable(timeout);
    }

    private Options copy() {
      Options copy = new Options();
      copy.key = key;
      copy.replacing = replacing;
      copy.uniqueFor = uniqueFor;
      copy.delay = delay;
      copy.dueAt = dueAt;
      copy.priority = priority;
      copy.headers = headers;
      copy.expiry = expiry;
      copy.queue = queue;
      copy.retry = retry;
      copy.timeout = timeout;
      copy.dependencies = dependencies;
      return copy;
    }
  }
}
