package dev.errand.core.internal.call;

import static java.util.Objects.requireNonNull;

import dev.errand.Call;
import dev.errand.Priority;
import dev.errand.Task;
import dev.errand.admin.TaskInfo;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Text;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.TaskStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Validates calls, and converts them to the {@link NewRun}s that a store accepts. */
public final class CallConverter {
  private final Json json;
  private final Catalogue catalogue;

  public CallConverter(Json json, Catalogue catalogue) {
    this.json = json;
    this.catalogue = catalogue;
  }

  /**
   * Converts each call to a run with a new id, after looking up the queues of calls by name.
   *
   * @throws IllegalArgumentException if a call cannot be stored
   */
  public List<NewRun> prepare(List<? extends Call<?>> calls, TaskStore from) {
    Set<String> named = new HashSet<>();
    for (Call<?> call : calls) {
      if (call.task().isEmpty() || needsRoute(call, call.task().get())) {
        named.add(call.taskName());
      }
    }
    if (!named.isEmpty()) {
      catalogue.refresh(named, from);
    }
    return convert(calls);
  }

  /** As {@link #prepare}, but never asks the backend: a call by name uses its last known queue. */
  public List<NewRun> convert(List<? extends Call<?>> calls) {
    List<NewRun> runs = new ArrayList<>(calls.size());
    for (Call<?> call : calls) {
      try {
        runs.add(call.task().isPresent() ? typed(call, call.task().get()) : named(call));
      } catch (IllegalArgumentException e) {
        String which = calls.size() == 1 ? "A call" : "The call at index " + runs.size();
        throw new IllegalArgumentException(
            which
                + " of the task "
                + Text.quote(call.taskName())
                + " is refused. "
                + e.getMessage(),
            e.getCause());
      }
    }
    return runs;
  }

  @SuppressWarnings(
      "unchecked") // Only Call.named makes a call with no task, and that is of String.
  public <R> Json.Reader<R> resultReader(Call<R> call) {
    Json.Reader<String> text = Json::text;
    return call.task().isPresent()
        ? json.reader(call.task().get().resultType())
        : (Json.Reader<R>) text;
  }

  private <P> NewRun typed(Call<?> call, Task<P, ?> task) {
    @SuppressWarnings("unchecked") // Task.call gave the call this payload.
    P payload = (P) call.payload();
    String queue =
        needsRoute(call, task)
            ? catalogue.route(task.name()).queue()
            : call.options().queue().orElse(task.queue());
    byte[] bytes = json.write("payload", task.payloadType(), payload);
    return newRun(
        call.options(),
        task.name(),
        queue,
        task.priority(),
        LimitGates.of(task, queue, payload),
        bytes);
  }

  public static boolean needsRoute(Call<?> call, Task<?, ?> task) {
    return BuiltInNames.needsRoute(task) && call.options().queue().isEmpty();
  }

  private NewRun named(Call<?> call) {
    TaskInfo task = catalogue.route(call.taskName());
    byte[] bytes = json.check("payload", (String) requireNonNull(call.payload()));
    return newRun(
        call.options(),
        task.name(),
        call.options().queue().orElse(task.queue()),
        task.priority(),
        null,
        bytes);
  }

  private static NewRun newRun(
      Call.Options options,
      String task,
      String queue,
      Priority priority,
      @Nullable List<Gate> gates,
      byte[] payload) {
    return new NewRun(
        Ids.next(),
        task,
        queue,
        options.priority().orElse(priority).level(),
        timing(options),
        key(options),
        gates,
        RunOptions.of(options).toBytes(),
        payload,
        options.dependencies());
  }

  private static NewRun.Timing timing(Call.Options options) {
    if (options.at().isEmpty() && options.after().isZero() && options.expiresAfter().isEmpty()) {
      return NewRun.Timing.NOW;
    }
    long at =
        options
            .at()
            .map(time -> time.isAfter(Instant.EPOCH) ? time.plusNanos(999_999).toEpochMilli() : 1)
            .orElse(0L);
    return new NewRun.Timing(
        at, Timers.millis(options.after()), options.expiresAfter().map(Timers::millis).orElse(0L));
  }

  private static NewRun.@Nullable Key key(Call.Options options) {
    if (options.key().isPresent()) {
      return new NewRun.Key(
          options.key().get(), options.replacing(), Timers.millis(options.uniqueFor()));
    }
    if (options.replacing() || !options.uniqueFor().isZero()) {
      throw new IllegalArgumentException(
          "It has replacing() or uniqueFor(), and those need a key.");
    }
    return null;
  }
}
