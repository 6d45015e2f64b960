package dev.errand.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A private redis-server on a free loopback port. */
public final class RedisProcess implements AutoCloseable {
  private final Scratch scratch = new Scratch();
  private final int port = Ports.free();
  private final boolean sentinel;
  private final Optional<String> password;
  private final List<String> command;
  private ChildProcess process;

  private RedisProcess(boolean sentinel, List<String> extraConfig) {
    this.sentinel = sentinel;
    this.password =
        extraConfig.stream()
            .filter(line -> line.startsWith("requirepass "))
            .map(line -> line.split(" ", 2)[1].replace("\"", ""))
            .findFirst();
    List<String> config = new ArrayList<>(List.of("bind " + Ports.HOST, "port " + port));
    if (!sentinel) {
      config.addAll(List.of("save \"\"", "repl-diskless-sync-delay 0"));
    }
    config.addAll(extraConfig);
    try {
      command = new ArrayList<>();
      command.add(executable().toString());
      command.add(Files.write(scratch.file("redis.conf"), config).toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (sentinel) {
      command.add("--sentinel");
    }
    process = launch();
  }

  /**
   * Starts a server that keeps nothing on disk.
   *
   * @param extraConfig lines of redis.conf, such as {@code "maxmemory 10mb"}
   * @throws IllegalStateException if Redis is not installed, or does not start
   */
  public static RedisProcess start(String... extraConfig) {
    return new RedisProcess(false, List.of(extraConfig));
  }

  /** Starts a server that has every acknowledged write after {@link #restart}. */
  public static RedisProcess startDurable() {
    return start("appendonly yes", "appendfsync always");
  }

  static RedisProcess startSentinel(List<String> config) {
    return new RedisProcess(true, config);
  }

  /** The server's URL, with no login. */
  public String url() {
    return "redis://" + Ports.HOST + ":" + port;
  }

  /** The server's port for connections without TLS. */
  public int port() {
    return port;
  }

  /** The server's port for connections with TLS, or 0. */
  public int tlsPort() {
    return configured("tls-port");
  }

  /** Opens a connection as the default user, with the configured {@code requirepass}. */
  public RedisConsole console() {
    RedisConsole console = new RedisConsole(port);
    password.ifPresent(secret -> console.call("AUTH", secret));
    return console;
  }

  /** Sends one command, as {@link RedisConsole#call} does. */
  public Object call(String... words) {
    try (RedisConsole console = console()) {
      return console.call(words);
    }
  }

  /** The keys of database 0 that match the glob pattern. */
  public List<String> keys(String pattern) {
    return ((List<?>) call("KEYS", pattern)).stream().map(Object::toString).toList();
  }

  /** A field of INFO, or "" if there is none. */
  public String info(String field) {
    return call("INFO", "everything")
        .toString()
        .lines()
        .filter(line -> line.startsWith(field + ":"))
        .map(line -> line.substring(field.length() + 1))
        .findFirst()
        .orElse("");
  }

  /** Whether the server is running. */
  public boolean isAlive() {
    return process.isAlive();
  }

  /** Ends the server with SIGKILL, and keeps its files. */
  public void kill() {
    process.close();
  }

  /** Kills the server if it is running, and starts it again on the same port and files. */
  public void restart() {
    kill();
    process = launch();
  }

  /** Stops the server with SIGSTOP: its connections stay open, and get no answer. */
  public void freeze() {
    process.freeze();
  }

  /** Undoes {@link #freeze}. */
  public void thaw() {
    process.thaw();
  }

  @Override
  public void close() {
    kill();
    scratch.close();
  }

  /** The port that clients and other servers should use. */
  int servicePort() {
    int tlsPort = tlsPort();
    return tlsPort == 0 ? port : tlsPort;
  }

  /** A number from its redis.conf, or 0. */
  int configured(String name) {
    try (Stream<String> lines = Files.lines(scratch.file("redis.conf"))) {
      return lines
          .filter(line -> line.startsWith(name + " "))
          .mapToInt(line -> Integer.parseInt(line.substring(name.length() + 1)))
          .findFirst()
          .orElse(0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private ChildProcess launch() {
    ChildProcess child = ChildProcess.start(command, scratch.file("redis.log"));
    child.awaitOutput(sentinel ? "Sentinel ID is" : "Ready to accept connections");
    return child;
  }

  /**
   * Debian's redis-tools has the server as redis-check-rdb: the binary acts by the name it is run
   * under.
   */
  private Path executable() throws IOException {
    Optional<Path> server = Programs.onPath("redis-server");
    if (server.isPresent()) {
      return server.get();
    }
    Path sameBinary =
        Programs.onPath("redis-check-rdb")
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "No redis-server is on the PATH. Install Redis 7.0 or later, or run"
                            + " bin/test, which does."));
    return Files.createSymbolicLink(scratch.file("redis-server"), sameBinary);
  }
}
