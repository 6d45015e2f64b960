package dev.errand.servers;

import java.util.List;

/** A private nats-server with JetStream on a free loopback port. */
public final class NatsProcess implements AutoCloseable {
  static final String READY = "Server is ready";

  private final Scratch scratch = new Scratch();
  private final int port = Ports.free();
  private ChildProcess process;

  private NatsProcess() {
    process = launch();
  }

  /**
   * Starts a server with JetStream's default durability.
   *
   * @throws IllegalStateException if NATS is not installed, or does not start
   */
  public static NatsProcess start() {
    return new NatsProcess();
  }

  /** The server's URL. The server asks for no login. */
  public String url() {
    return "nats://" + Ports.HOST + ":" + port;
  }

  /** The server's port. */
  public int port() {
    return port;
  }

  /** Ends the server with SIGKILL, and keeps its files. */
  public void kill() {
    process.close();
  }

  /**
   * Kills the server if it is running, starts it on the same port and files, and waits until it has
   * recovered.
   */
  public void restart() {
    kill();
    process = launch();
  }

  @Override
  public void close() {
    kill();
    scratch.close();
  }

  private ChildProcess launch() {
    List<String> command =
        List.of(
            Programs.find("nats-server", "nats-server", List.of("/usr/sbin")),
            "--addr=" + Ports.HOST,
            "--port=" + port,
            "--jetstream",
            "--store_dir=" + scratch.file("data"));
    ChildProcess child = ChildProcess.start(command, scratch.file("nats.log"));
    child.awaitOutput(READY);
    return child;
  }
}
