package dev.errand.core;

import dev.errand.core.internal.observe.TraceMiddleware;
import io.opentelemetry.api.OpenTelemetry;

/**
 * Adds OpenTelemetry spans to submits and attempts. It needs {@code
 * io.opentelemetry:opentelemetry-api} on the class path; nothing else in Errand does.
 *
 * <pre>{@code
 * Errand errand = Tracing.add(Errands.builder().url(url), openTelemetry).connect();
 * }</pre>
 */
public final class Tracing {
  private Tracing() {}

  /**
   * Adds the middleware that creates the spans. It runs inside any middleware added before. The
   * trace context travels in the call's headers, in the format of the propagators of {@code
   * openTelemetry}.
   *
   * @return the builder
   */
  public static Errands.Builder add(Errands.Builder builder, OpenTelemetry openTelemetry) {
    TraceMiddleware middleware = new TraceMiddleware(openTelemetry);
    return builder.aroundSubmit(middleware).aroundAttempt(middleware);
  }
}
