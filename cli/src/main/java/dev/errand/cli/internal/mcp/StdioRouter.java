package dev.errand.cli.internal.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.LineReader;
import dev.errand.cli.internal.terminal.LineReader.Line;
import io.modelcontextprotocol.modern.server.transport.StdioMcpTransport;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.transport.StdioServerTransportProvider;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/**
 * Routes each line of standard input to whichever of the SDK's two servers speaks its protocol
 * revision. It answers an invalid line itself, since the SDK would stop reading there. At the end
 * of the input it waits for the outstanding replies.
 */
final class StdioRouter {
  static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(10);

  /** Room for the largest payload. */
  private static final int LINE_MIB = 10;

  private final McpFeatures features;
  private final PrintStream out;
  private final OpenRequests requests = new OpenRequests(32 << 20);
  private final Map<Boolean, OutputStream> servers = new HashMap<>();
  private boolean stateless;

  private StdioRouter(McpFeatures features, PrintStream out) {
    this.features = features;
    this.out = out;
  }

  /**
   * Serves on a thread of its own, which runs {@code onEnd} when the client has gone.
   *
   * @param drainTimeout how long to wait for outstanding replies when the input ends
   */
  static Thread serve(
      McpFeatures features,
      InputStream in,
      PrintStream out,
      Duration drainTimeout,
      Runnable onEnd) {
    Thread reader =
        new Thread(
            () -> new StdioRouter(features, out).read(in, drainTimeout, onEnd), "errand-mcp");
    reader.setDaemon(true);
    reader.start();
    return reader;
  }

  private void read(InputStream in, Duration drainTimeout, Runnable onEnd) {
    LineReader lines = new LineReader(in, UTF_8, LINE_MIB << 20);
    try (in) {
      for (Optional<Line> line = lines.next(); line.isPresent(); line = lines.next()) {
        try {
          accept(line.get());
        } catch (RpcError e) {
          send(e.reply());
        }
      }
      requests.awaitReplies(drainTimeout);
    } catch (IOException e) {
      LoggerFactory.getLogger(StdioRouter.class)
          .error("The input cannot be read: {}", e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      onEnd.run();
    }
  }

  private void accept(Line line) throws IOException, InterruptedException, RpcError {
    if (line.tooLong()) {
      throw new RpcError(
          RpcError.INVALID_REQUEST, "A line may have " + LINE_MIB + " MiB. This one was skipped.");
    }
    if (line.text().isBlank()) {
      return;
    }
    Message message = Message.parse(line.text());
    if (!message.id().isMissingNode()) {
      stateless = message.isStateless();
      if (!stateless) {
        message.checkForSession(features);
      }
      requests.add(message.id(), stateless, line.text().length());
      pass(line, stateless);
    } else if (!message.method().equals("notifications/cancelled")) {
      // A notification carries no revision, and goes where the last request went.
      pass(line, stateless);
    } else if (requests.cancel(message.json().at("/params/requestId"))) {
      pass(line, true);
    }
  }

  private void pass(Line line, boolean toStateless) throws IOException {
    OutputStream server = servers.get(toStateless);
    if (server == null) {
      server = start(toStateless);
      servers.put(toStateless, server);
    }
    // In JSON a carriage return is only a space, but the SDK would end the line there.
    server.write((line.text().replace('\r', ' ') + "\n").getBytes(UTF_8));
  }

  private OutputStream start(boolean asStateless) throws IOException {
    Pipe pipe = Pipe.open();
    InputStream in = Channels.newInputStream(pipe.source());
    if (asStateless) {
      new StdioMcpTransport(StatelessServer.of(features), features.mapper(), in, new Lines())
          .start()
          .subscribe();
    } else {
      SessionServer.start(
          features,
          McpServer.sync(new StdioServerTransportProvider(features.mapper(), in, new Lines())));
    }
    return Channels.newOutputStream(pipe.sink());
  }

  private void relay(String line) {
    JsonNode id = JsonText.value(line).path("id");
    if (!requests.isCancelled(id)) {
      send(line);
    }
    requests.remove(id);
  }

  private synchronized void send(String line) {
    out.writeBytes((line + "\n").getBytes(UTF_8));
    out.flush();
  }

  /** What one server writes, passed on a whole line at a time. */
  private final class Lines extends OutputStream {
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    @Override
    public void write(int next) {
      if (next == '\n') {
        relay(line.toString(UTF_8));
        line.reset();
      } else {
        line.write(next);
      }
    }

    @Override
    public void write(byte[] bytes, int from, int length) {
      for (int i = from; i < from + length; i++) {
        write(bytes[i]);
      }
    }
  }
}
