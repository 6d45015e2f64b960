package dev.errand.dashboard;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Feature;
import dev.errand.internal.Text;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Serves the page and its assets from the jar. None of them holds data. */
final class StaticPages {
  static final Set<String> PAGES =
      Set.of(
          "overview",
          "queues",
          "runs",
          "dead-letters",
          "schedules",
          "strikes",
          "workers",
          "tasks",
          "history");

  private static final Pattern ASSET =
      Pattern.compile("/assets/((pages|uplot)/)?[A-Za-z-]+(\\.min|\\.esm)?\\.(js|css|svg)");
  private static final String HTML = "text/html; charset=utf-8";
  private static final String SCRIPT = "text/javascript; charset=utf-8";
  private static final Map<String, String> MEDIA_TYPES =
      Map.of("js", SCRIPT, "css", "text/css; charset=utf-8", "svg", "image/svg+xml");

  private StaticPages() {}

  record Info(
      String title,
      boolean readOnly,
      boolean signedIn,
      @JsonPropertyDescription(
              "False on a transport alone, where reading dead letters rewrites their queue.")
          boolean inspection,
      List<AddedPage> pages) {}

  record AddedPage(String name, String title) {}

  static Route info(Settings settings) {
    Info info =
        new Info(
            settings.title(),
            settings.readOnly(),
            settings.token() != null,
            settings.errand().supports(Feature.INSPECTION),
            settings.pages().stream()
                .map(page -> new AddedPage(page.name(), page.title()))
                .toList());
    return Route.get("/info", "Describes this dashboard.", Info.class, request -> info);
  }

  static void addTo(RoutesConfig http, Settings settings) {
    http.get("/", context -> context.contentType(HTML).result(page("index.html")));
    http.get("/assets/*", StaticPages::asset);
    for (Settings.Page page : settings.pages()) {
      http.get(
          "/pages/" + page.name() + ".js",
          context -> context.contentType(SCRIPT).result(page.script()));
    }
  }

  static boolean isAsset(String path) {
    return ASSET.matcher(path).matches();
  }

  static void askForToken(HttpServletResponse response) throws IOException {
    response.setStatus(401);
    response.setContentType(HTML);
    response.getOutputStream().write(page("sign-in.html"));
  }

  static byte[] read(URL resource) {
    try (InputStream in = requireNonNull(resource, "The resource is missing.").openStream()) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new IllegalArgumentException(Text.quote(resource.toString()) + " cannot be read.", e);
    }
  }

  private static byte[] page(String name) {
    return read(StaticPages.class.getResource(name));
  }

  private static void asset(Context context) {
    String path = context.path();
    URL resource = isAsset(path) ? StaticPages.class.getResource(path.substring(1)) : null;
    if (resource == null) {
      throw new ProblemException(404, "There is no asset " + Text.quote(path) + ".");
    }
    String mediaType = MEDIA_TYPES.get(path.substring(path.lastIndexOf('.') + 1));
    context.contentType(requireNonNull(mediaType)).result(read(resource));
  }
}
