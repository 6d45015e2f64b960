package dev.errand.core.internal.observe;

import dev.errand.AttemptMiddleware;
import dev.errand.Call;
import dev.errand.Run;
import dev.errand.SubmitMiddleware;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.spi.NewRun;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A span for each submit, and a child of it for each attempt. Retries and the steps of a workflow
 * join the trace because they keep the call's headers.
 */
public final class TraceMiddleware implements SubmitMiddleware, AttemptMiddleware, RoutingListener {
  private static final String DESTINATION = "messaging.destination.name";
  private static final TextMapGetter<Map<String, String>> HEADERS = new Headers();

  private final ContextKey<Span> submitSpan = ContextKey.named("errand-submit");
  private final Tracer tracer;
  private final TextMapPropagator propagator;

  /** Uses the tracer and propagator of this OpenTelemetry instance. */
  public TraceMiddleware(OpenTelemetry openTelemetry) {
    this.tracer = openTelemetry.getTracer("dev.errand");
    this.propagator = openTelemetry.getPropagators().getTextMapPropagator();
  }

  @Override
  public List<Run<?>> around(List<Call<?>> calls, Function<List<Call<?>>, List<Run<?>>> next) {
    if (calls.isEmpty()) {
      return next.apply(calls);
    }
    Span span = describe(calls).startSpan();
    try (Scope ignored = Context.current().with(span).with(submitSpan, span).makeCurrent()) {
      Map<String, String> context = new LinkedHashMap<>();
      propagator.inject(Context.current(), context, (map, name, value) -> context.put(name, value));
      List<Run<?>> runs =
          next.apply(calls.stream().<Call<?>>map(call -> withContext(call, context)).toList());
      if (runs.size() == 1) {
        span.setAttribute("messaging.message.id", runs.get(0).id());
        span.setAttribute("errand.disposition", runs.get(0).disposition().name());
      }
      return runs;
    } catch (RuntimeException | Error e) {
      fail(span, e);
      throw e;
    } finally {
      span.end();
    }
  }

  @Override
  public void routed(List<NewRun> runs) {
    Span span = Context.current().get(submitSpan);
    if (span != null) {
      common(runs.stream().map(run -> Optional.of(run.queue())))
          .ifPresent(queue -> span.setAttribute(DESTINATION, queue));
    }
  }

  @Override
  public @Nullable Object around(
      TaskContext attempt, @Nullable Object payload, Callable<@Nullable Object> next)
      throws Exception {
    Context parent = propagator.extract(Context.root(), attempt.headers(), HEADERS);
    Span span =
        span("attempt", "process", attempt.task())
            .setParent(parent)
            .addLink(Span.fromContext(parent).getSpanContext())
            .setSpanKind(SpanKind.CONSUMER)
            .setAttribute(DESTINATION, attempt.queue())
            .setAttribute("messaging.message.id", attempt.runId())
            .setAttribute("errand.attempt", attempt.attempt())
            .startSpan();
    try (Scope ignored = parent.with(span).makeCurrent()) {
      return next.call();
    } catch (Exception | Error e) {
      fail(span, e);
      throw e;
    } finally {
      span.end();
    }
  }

  /** A sampler sees only what is known here, so the queue is set early where the calls say it. */
  private SpanBuilder describe(List<Call<?>> calls) {
    Optional<String> task = common(calls.stream().map(call -> Optional.of(call.taskName())));
    SpanBuilder span = span("submit", "send", task.orElse(null)).setSpanKind(SpanKind.PRODUCER);
    common(
            calls.stream()
                .map(call -> call.options().queue().or(() -> call.task().map(Task::queue))))
        .ifPresent(queue -> span.setAttribute(DESTINATION, queue));
    calls.stream()
        .map(this::existingContext)
        .filter(SpanContext::isValid)
        .distinct()
        .forEach(span::addLink);
    return calls.size() > 1
        ? span.setAttribute("messaging.batch.message_count", calls.size())
        : span;
  }

  private SpanBuilder span(String operation, String type, @Nullable String task) {
    SpanBuilder span =
        tracer
            .spanBuilder(task == null ? operation : operation + " " + task)
            .setAttribute("messaging.system", "errand")
            .setAttribute("messaging.operation.name", operation)
            .setAttribute("messaging.operation.type", type);
    return task == null ? span : span.setAttribute("errand.task", task);
  }

  /**
   * Adds the trace context to the call's headers, unless they already have one. A header that does
   * not fit is left out.
   */
  private Call<?> withContext(Call<?> call, Map<String, String> context) {
    if (existingContext(call).isValid()) {
      return call;
    }
    Call<?> traced = call;
    for (Map.Entry<String, String> header : context.entrySet()) {
      try {
        traced = traced.header(header.getKey(), header.getValue());
      } catch (IllegalArgumentException e) {
        LoggerFactory.getLogger(TraceMiddleware.class)
            .debug("A call has no room for the header {}.", header.getKey());
      }
    }
    return traced;
  }

  private SpanContext existingContext(Call<?> call) {
    Context context = propagator.extract(Context.root(), call.options().headers(), HEADERS);
    return Span.fromContext(context).getSpanContext();
  }

  /** Returns the value if all are present and equal. */
  private static Optional<String> common(Stream<Optional<String>> values) {
    return values
        .reduce((one, other) -> one.equals(other) ? one : Optional.empty())
        .flatMap(value -> value);
  }

  private static void fail(Span span, Throwable thrown) {
    span.recordException(thrown)
        .setAttribute("error.type", thrown.getClass().getName())
        .setStatus(StatusCode.ERROR);
  }

  private static final class Headers implements TextMapGetter<Map<String, String>> {
    @Override
    @SuppressWarnings("deprecation") // Earlier releases of the API need it.
    public Iterable<String> keys(Map<String, String> headers) {
      return headers.keySet();
    }

    @Override
    public @Nullable String get(@Nullable Map<String, String> headers, String name) {
      return headers == null ? null : headers.get(name);
    }
  }
}
