package dev.errand.chaos.backend;

import dev.errand.servers.ChildProcess;
import dev.errand.servers.Ports;
import java.nio.file.Path;
import java.util.List;

/** H2's TCP server on a file, so that it can be killed apart from its clients. */
final class H2Server implements AutoCloseable {
  private final Path directory;
  private final int port = Ports.free();
  private ChildProcess process;

  H2Server(Path directory) {
    this.directory = directory;
    this.process = launch(directory, port);
  }

  String url() {
    return "jdbc:h2:tcp://%s:%s/./chaos;USER=errand;PASSWORD=secret".formatted(Ports.HOST, port);
  }

  int port() {
    return port;
  }

  void restart() {
    process.close();
    process = launch(directory, port);
  }

  @Override
  public void close() {
    process.close();
  }

  private static ChildProcess launch(Path directory, int port) {
    List<String> command =
        Jvm.command(
            "-Dh2.bindAddress=" + Ports.HOST,
            "org.h2.tools.Server",
            "-tcp",
            "-tcpPort",
            String.valueOf(port),
            "-baseDir",
            directory.toString(),
            "-ifNotExists");
    ChildProcess child = ChildProcess.start(command, directory.resolve("h2.log"));
    child.awaitOutput("TCP server running");
    return child;
  }
}
