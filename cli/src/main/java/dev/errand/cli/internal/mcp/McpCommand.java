package dev.errand.cli.internal.mcp;

import dev.errand.Errand;
import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.command.Logging;
import dev.errand.cli.internal.command.StopSignal;
import dev.errand.cli.internal.dashboard.AccessOptions;
import dev.errand.dashboard.Dashboard;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code errand mcp}. */
@Command(
    name = "mcp",
    description = {
      "Lets an agent inspect Errand, and schedule work, over the Model Context Protocol.",
      "It speaks on standard input and output, or with --listen over streamable HTTP."
    },
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  errand mcp --url redis://localhost:6379",
      "  errand mcp --allow-write=mail.send,report.build",
      "  errand mcp --listen 127.0.0.1:8081"
    })
public final class McpCommand implements Callable<Integer> {
  private static final String PATH = "/mcp";

  @Option(
      names = "--allow-write",
      arity = "0..*",
      paramLabel = "TASK[,TASK]",
      description = "Adds the tools that change something, for these tasks or else for all.")
  private @Nullable List<String> writable;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Serves " + PATH + " there. Any address but loopback needs a token.")
  private @Nullable String address;

  @Mixin private AccessOptions access = new AccessOptions();
  @Mixin private ConnectionOptions connection = new ConnectionOptions();

  @Override
  public Integer call() throws IOException {
    if (address == null && access.isGiven()) {
      throw new IllegalArgumentException("--token and --allow-host go with --listen.");
    }
    WritePermission permission = writable == null ? null : new WritePermission(writable);
    // Whatever else prints, in this process or a library, must not reach the client.
    PrintStream protocol = System.out;
    System.setOut(System.err);
    Logging.forAService();
    try (Errand errand = connection.connect()) {
      if (connection.isInMemory()) {
        LoggerFactory.getLogger(McpCommand.class).warn(ConnectionOptions.MEMORY_WARNING);
      }
      McpFeatures features = new McpFeatures(errand, permission);
      StopSignal stop = StopSignal.listen();
      if (address == null) {
        StdioRouter.serve(features, System.in, protocol, StdioRouter.DRAIN_TIMEOUT, stop::request);
        stop.await();
      } else {
        serveHttp(errand, features, address, stop);
      }
    }
    return ExitCode.OK;
  }

  private void serveHttp(Errand errand, McpFeatures features, String where, StopSignal stop) {
    try (McpServlet servlet = new McpServlet(features, PATH)) {
      Dashboard.Builder builder =
          Dashboard.builder(errand).listen(where).monitoringOnly().servlet(PATH, servlet);
      try (Dashboard server = access.applyTo(builder).start()) {
        LoggerFactory.getLogger(McpCommand.class)
            .info("The MCP server is at {}", server.uri().resolve(PATH));
        stop.await();
      }
    }
  }
}
