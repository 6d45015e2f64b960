package dev.errand.dashboard;

import dev.errand.internal.Text;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Serves routes, and the document that describes them. */
final class Api {
  static final String JSON = "application/json";

  private final Settings settings;
  private final List<Route> routes;

  Api(Settings settings, List<Route> routes) {
    this.settings = settings;
    this.routes = routes;
  }

  void addTo(RoutesConfig http) {
    for (Route route : routes) {
      http.addHttpHandler(
          HandlerType.findOrCreate(route.method),
          "/api" + route.path,
          context -> serve(route, context));
    }
    byte[] document = JsonBodies.write(new OpenApi(routes).document());
    http.get("/api/openapi.json", context -> context.contentType(JSON).result(document));
  }

  private void serve(Route route, Context context) throws IOException {
    if (settings.readOnly() && !route.method.equals("GET")) {
      throw new ProblemException(403, "This dashboard is read-only.");
    }
    for (String name : context.queryParamMap().keySet()) {
      if (!route.parameters.containsKey(name)) {
        throw new ProblemException(
            400,
            "The parameter %s is unknown. The known ones are %s."
                .formatted(Text.quote(name), route.parameters.keySet()));
      }
    }
    Object body = route.body == null ? null : body(context, route.body);
    Object reply = route.handler.apply(new JavalinRequest(context), body);
    context.contentType(JSON).result(JsonBodies.write(reply));
  }

  private static Object body(Context context, Class<?> type) throws IOException {
    if (!String.valueOf(context.contentType()).toLowerCase(Locale.ROOT).startsWith(JSON)) {
      throw new ProblemException(415, "Send the body with Content-Type: " + JSON + ".");
    }
    return JsonBodies.read(context.req().getInputStream().readAllBytes(), type);
  }

  private record JavalinRequest(Context context) implements Request {
    @Override
    public String path(String name) {
      return context.pathParam(name);
    }

    @Override
    public Optional<String> query(String name) {
      return Optional.ofNullable(context.queryParam(name)).filter(value -> !value.isEmpty());
    }
  }
}
