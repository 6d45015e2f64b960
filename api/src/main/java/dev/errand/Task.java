package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The definition of a kind of background work: its name, its payload and result types, and its
 * policies. Clients make {@linkplain #call calls} from a task, and workers {@linkplain
 * Worker.Builder#handle(Task, TaskHandler) give it a handler}.
 *
 * <pre>{@code
 * Task<Resize, String> resize =
 *     Task.of("image.resize", Resize.class, String.class).withQueue("images");
 * }</pre>
 *
 * <p>A task is immutable: each {@code with} method returns a new one. Runs refer to their task only
 * by name, so keep the name stable, or add an {@linkplain #withAlias alias} when you change it.
 *
 * <p>Use {@code Void} for a task with no payload or no result. The retry policy and the timeout
 * come from the worker's definition of the task, unless the call overrides them.
 *
 * @param <P> the type of the payload
 * @param <R> the type of the result
 */
public final class Task<P, R> {
  /** The queue of a task that names none. */
  public static final String DEFAULT_QUEUE = "default";

  private static final Retry DEFAULT_RETRY =
      Retry.exponential(Duration.ofSeconds(2), Duration.ofSeconds(8));

  private final String name;
  private final TypeToken<P> payloadType;
  private final TypeToken<R> resultType;
  private final Policies<P> policies;

  private Task(
      String name, TypeToken<P> payloadType, TypeToken<R> resultType, Policies<P> policies) {
    this.name = Checks.name("task name", name);
    this.payloadType = requireNonNull(payloadType, "payloadType");
    this.resultType = requireNonNull(resultType, "resultType");
    this.policies = policies;
  }

  /**
   * Defines a task with a payload and a result, and the default policies.
   *
   * @param name up to 100 characters
   * @throws IllegalArgumentException if the name is blank or too long, or contains a control
   *     character
   */
  public static <P, R> Task<P, R> of(String name, Class<P> payload, Class<R> result) {
    return of(name, TypeToken.of(payload), TypeToken.of(result));
  }

  /** Defines a task with a generic payload or result. */
  public static <P, R> Task<P, R> of(String name, TypeToken<P> payload, TypeToken<R> result) {
    return new Task<>(name, payload, result, new Policies<>());
  }

  /** Defines a task with no result. Its handler returns null. */
  public static <P> Task<P, Void> of(String name, Class<P> payload) {
    return of(name, payload, Void.class);
  }

  /** Defines a task with no payload and no result. */
  public static Task<Void, Void> of(String name) {
    return of(name, Void.class, Void.class);
  }

  /**
   * Creates a call with this payload. Nothing happens until the call is submitted.
   *
   * @throws IllegalArgumentException if the payload is null and the task needs one
   */
  public Call<R> call(P payload) {
    if (payload == null && hasPayload()) {
      throw new IllegalArgumentException(
          "The task " + Text.quote(name) + " needs a payload of type " + payloadType + ".");
    }
    return Call.of(this, payload);
  }

  /**
   * Creates a call of a task that has no payload.
   *
   * @throws IllegalArgumentException if the task needs a payload
   */
  @SuppressWarnings("NullAway") // Null is the one value of Void.
  public Call<R> call() {
    return call(null);
  }

  /** Sets the queue. The default is {@value #DEFAULT_QUEUE}. */
  public Task<P, R> withQueue(String queue) {
    return with(next -> next.queue = Checks.name("queue name", queue));
  }

  /** Sets the priority of calls that name none. The default is {@link Priority#NORMAL}. */
  public Task<P, R> withPriority(Priority priority) {
    return with(next -> next.priority = requireNonNull(priority, "priority"));
  }

  /** Sets the retry policy. The default is 4 attempts, 2, 4 and 8 seconds apart. */
  public Task<P, R> withRetry(Retry retry) {
    return with(next -> next.retry = requireNonNull(retry, "retry"));
  }

  /**
   * Retries only when the handler throws one of these types or a subtype. Any other exception makes
   * the run a dead letter at once. A timeout counts as a {@link TimeoutException}. By default every
   * type is retried, except {@link DoNotRetryException}. A {@link RetryAfterException} is retried
   * whatever the types.
   */
  @SafeVarargs
  public final Task<P, R> withRetryOn(
      Class<? extends Throwable> type, Class<? extends Throwable>... more) {
    List<Class<? extends Throwable>> types = new ArrayList<>(List.of(type));
    for (Class<? extends Throwable> another : more) {
      types.add(another);
    }
    return with(next -> next.retryOn = List.copyOf(types));
  }

  /**
   * Retries only when the predicate accepts what the handler threw, in addition to any {@link
   * #withRetryOn} types. Any other exception makes the run a dead letter at once. For a JDK wrapper
   * such as {@code CompletionException}, the predicate is given the cause. If the predicate throws,
   * the attempt is retried.
   */
  public Task<P, R> withRetryIf(Predicate<? super Throwable> predicate) {
    return with(next -> next.retryIf = requireNonNull(predicate, "predicate"));
  }

  /**
   * Sets a function that chooses the delay after each failed attempt. The retry policy still sets
   * the number of attempts. A {@link RetryAfterException}, or a call's own retry policy, takes
   * precedence over the function.
   */
  public Task<P, R> withBackoff(Backoff backoff) {
    return with(next -> next.backoff = requireNonNull(backoff, "backoff"));
  }

  /**
   * Sets the timeout of each attempt. An attempt that takes longer is interrupted, and counts as
   * failed. By default the worker's {@linkplain Worker.Builder#defaultTimeout default} applies, and
   * without one there is no timeout.
   *
   * @throws IllegalArgumentException if the timeout is not positive
   */
  public Task<P, R> withTimeout(Duration timeout) {
    return with(next -> next.timeout = Checks.positive("timeout", timeout));
  }

  /**
   * Adds an earlier name of this task, so that runs stored under that name still execute. The keys
   * of those runs stay with the earlier name: {@link Errand#find} finds them, but they do not make
   * a new call a duplicate.
   *
   * @throws IllegalArgumentException if the task already has this name or alias
   */
  public Task<P, R> withAlias(String alias) {
    if (name.equals(Checks.name("alias", alias)) || aliases().contains(alias)) {
      throw new IllegalArgumentException(
          "The task already has the name " + Text.quote(alias) + ".");
    }
    return with(next -> next.aliases = appended(next.aliases, alias));
  }

  /**
   * Adds a limit. The client computes a run's limits when it submits the call, and stores them with
   * the run, so a limit must be on the definition that the client uses. For a call {@linkplain
   * Call#named by name}, the worker's definition supplies them.
   *
   * @throws IllegalArgumentException for a second debounce, or a second ordered limit
   */
  public Task<P, R> withLimit(Limit<? super P> limit) {
    List<Limit<? super P>> limits = appended(policies.limits, requireNonNull(limit, "limit"));
    if (limits.stream().filter(each -> each instanceof Debounce<?>).count() > 1
        || limits.stream().filter(each -> each instanceof Concurrency<?> c && c.isOrdered()).count()
            > 1) {
      throw new IllegalArgumentException(
          "The task " + Text.quote(name) + " may have one debounce and one ordered limit.");
    }
    return with(next -> next.limits = limits);
  }

  /** Adds a rule that a worker asks before each attempt. Rules are asked in the order added. */
  public Task<P, R> withAdmission(AdmissionRule<? super P> rule) {
    return with(next -> next.rules = appended(next.rules, requireNonNull(rule, "rule")));
  }

  /** Returns the name, which is stored with each run. */
  public String name() {
    return name;
  }

  /** Returns the type that payloads are read as. */
  public TypeToken<P> payloadType() {
    return payloadType;
  }

  /** Returns the type that results are read as. */
  public TypeToken<R> resultType() {
    return resultType;
  }

  /** Returns the queue, which a call may override. */
  public String queue() {
    return policies.queue;
  }

  /** Returns the priority, which a call may override. */
  public Priority priority() {
    return policies.priority;
  }

  /** Returns the retry policy, which a call may override. */
  public Retry retry() {
    return policies.retry == null ? DEFAULT_RETRY : policies.retry;
  }

  /**
   * Returns whether {@link #withRetry} was called, in which case a worker's default does not apply.
   */
  public boolean hasOwnRetry() {
    return policies.retry != null;
  }

  /** Returns the predicate given to {@link #withRetryIf}, if any. */
  public Optional<Predicate<? super Throwable>> retryIf() {
    return Optional.ofNullable(policies.retryIf);
  }

  /** Returns the function given to {@link #withBackoff}, if any. */
  public Optional<Backoff> backoff() {
    return Optional.ofNullable(policies.backoff);
  }

  /** Returns the types of exception that are retried. The default is {@code Throwable} alone. */
  public List<Class<? extends Throwable>> retryOn() {
    return policies.retryOn;
  }

  /** Returns the timeout, if any, which a call may override. */
  public Optional<Duration> timeout() {
    return Optional.ofNullable(policies.timeout);
  }

  /** Returns the aliases, in the order added. */
  public List<String> aliases() {
    return policies.aliases;
  }

  /** Returns the limits, in the order added. */
  public List<Limit<? super P>> limits() {
    return policies.limits;
  }

  /** Returns the admission rules, in the order added. */
  public List<AdmissionRule<? super P>> admissionRules() {
    return policies.rules;
  }

  @Override
  public String toString() {
    return "Task[" + name + "]";
  }

  private boolean hasPayload() {
    return !payloadType.type().equals(Void.class) && !payloadType.type().equals(void.class);
  }

  private Task<P, R> with(Consumer<Policies<P>> change) {
    Policies<P> next = policies.copy();
    change.accept(next);
    return new Task<>(name, payloadType, resultType, next);
  }

  private static <T> List<T> appended(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }

  /** Changed only before a task's final field publishes it. */
  private static final class Policies<P> {
    String queue = DEFAULT_QUEUE;
    Priority priority = Priority.NORMAL;
    @Nullable Retry retry;
    @Nullable Predicate<? super Throwable> retryIf;
    @Nullable Backoff backoff;
    List<Class<? extends Throwable>> retryOn = List.of(Throwable.class);
    @Nullable Duration timeout;
    List<String> aliases = List.of();
    List<Limit<? super P>> limits = List.of();
    List<AdmissionRule<? super P>> rules = List.of();

    Policies<P> copy() {
      Policies<P> copy = new Policies<>();
      copy.queue = queue;
      copy.priority = priority;
      copy.retry = retry;
      copy.retryOn = retryOn;
      copy.retryIf = retryIf;
      copy.backoff = backoff;
      copy.timeout = timeout;
      copy.aliases = aliases;
      copy.limits = limits;
      copy.rules = rules;
      return copy;
    }
  }
}
