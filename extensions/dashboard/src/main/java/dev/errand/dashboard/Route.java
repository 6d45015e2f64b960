package dev.errand.dashboard;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.internal.Text;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One operation of the JSON API. Immutable. Its path is below {@code /api}, as in {@code
 * /runs/{id}}. Bodies and replies are records, from which the OpenAPI document is made; a component
 * that may be absent is an {@link java.util.Optional} or {@link Nullable}.
 *
 * <p>What a handler throws becomes problem details: a {@link ProblemException} with its status, an
 * {@link IllegalArgumentException} with 400, a {@link BackendException} with 503 and another {@link
 * ErrandException} with 409. A read-only dashboard serves only {@link #get}.
 */
public final class Route {
  final String method;
  final String path;
  final String summary;
  final @Nullable Class<?> body;
  final Class<?> reply;
  final Map<String, String> parameters;
  final BiFunction<Request, @Nullable Object, ?> handler;

  private Route(
      String method,
      String path,
      String summary,
      @Nullable Class<?> body,
      Class<?> reply,
      Map<String, String> parameters,
      BiFunction<Request, @Nullable Object, ?> handler) {
    if (!path.matches("(/([\\w.-]+|\\{\\w+}))+")) {
      throw new IllegalArgumentException(
          "The path " + Text.quote(path) + " is not of the form /things/{id}.");
    }
    this.method = method;
    this.path = path;
    this.summary = summary;
    this.body = body;
    this.reply = reply;
    this.parameters = Collections.unmodifiableMap(parameters);
    this.handler = handler;
  }

  /** A GET, which must change nothing. */
  public static <R> Route get(
      String path, String summary, Class<R> reply, Function<Request, R> handler) {
    return plain("GET", path, summary, reply, handler);
  }

  /** A POST with no body. */
  public static <R> Route post(
      String path, String summary, Class<R> reply, Function<Request, R> handler) {
    return plain("POST", path, summary, reply, handler);
  }

  /** A POST with a body. One with an unknown field, or without a required one, is refused. */
  public static <B, R> Route post(
      String path,
      String summary,
      Class<B> body,
      Class<R> reply,
      BiFunction<Request, B, R> handler) {
    return new Route(
        "POST",
        path,
        summary,
        body,
        reply,
        Map.of(),
        (request, read) -> handler.apply(request, body.cast(read)));
  }

  /** A DELETE. */
  public static <R> Route delete(
      String path, String summary, Class<R> reply, Function<Request, R> handler) {
    return plain("DELETE", path, summary, reply, handler);
  }

  /** The same route with an optional query parameter. A request with any other is refused. */
  public Route query(String name, String description) {
    Map<String, String> more = new LinkedHashMap<>(parameters);
    more.put(name, description);
    return new Route(method, path, summary, body, reply, more, handler);
  }

  private static Route plain(
      String method, String path, String summary, Class<?> reply, Function<Request, ?> handler) {
    return new Route(
        method, path, summary, null, reply, Map.of(), (request, none) -> handler.apply(request));
  }
}
