package dev.errand.cli.internal.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Admin;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.input.RunSelector;
import dev.errand.cli.internal.json.JsonText;
import java.net.URLDecoder;
import java.util.List;

/** The resources: a run and a queue, each under a URI. */
final class McpResources {
  private static final String RUNS = "errand://runs/";
  private static final String QUEUES = "errand://queues/";

  private final Admin admin;
  private final ReadTools reads;

  McpResources(Admin admin, ReadTools reads) {
    this.admin = admin;
    this.reads = reads;
  }

  /** Each is a ResourceTemplate. */
  List<ObjectNode> templates() {
    return List.of(
        template("run", RUNS + "{id}", "A run, with its state, payload, result and errors."),
        template("queue", QUEUES + "{name}", "A queue, with its runs counted by state."));
  }

  /**
   * The ReadResourceResult.
   *
   * @throws NotFoundException if the URI names nothing
   */
  ObjectNode read(String uri) {
    ObjectNode content;
    if (uri.startsWith(RUNS)) {
      content = Replies.whole(RunSelector.find(admin, last(uri, RUNS), null, null).status());
    } else if (uri.startsWith(QUEUES)) {
      content = reads.queue(last(uri, QUEUES));
    } else {
      throw new NotFoundException("A resource is " + RUNS + "ID or " + QUEUES + "NAME.");
    }
    ObjectNode result = JsonText.object();
    result
        .putArray("contents")
        .addObject()
        .put("uri", uri)
        .put("mimeType", "application/json")
        .put("text", JsonText.write(content, UTF_8));
    return result;
  }

  private static String last(String uri, String prefix) {
    return URLDecoder.decode(uri.substring(prefix.length()).replace("+", "%2B"), UTF_8);
  }

  private static ObjectNode template(String name, String uri, String description) {
    return JsonText.object()
        .put("name", name)
        .put("uriTemplate", uri)
        .put("description", description)
        .put("mimeType", "application/json");
  }
}
