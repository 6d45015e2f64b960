package dev.errand.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A private PostgreSQL on a free loopback port. */
public final class PostgresProcess implements AutoCloseable {
  static final String CONNECTIONS = "max_connections=300";

  /** The line of postmaster.pid, from 0, that has the key and the id of the shared memory. */
  private static final int SHARED_MEMORY_LINE = 6;

  private final Scratch scratch = new Scratch();
  private final Path data = scratch.file("data");
  private final ServerUser user = ServerUser.owning(scratch);
  private final Cleanup sharedMemory = Cleanup.register(this::removeSharedMemory);
  private final int port = Ports.free();
  private final List<String> command;
  private ChildProcess process;

  private PostgresProcess(String authentication, List<String> settings) {
    createCluster(authentication);
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "-D",
                data.toString(),
                "--listen_addresses=" + Ports.HOST,
                "--port=" + port,
                "--unix_socket_directories=",
                // By default this is in /dev/shm, where a killed server would leave it.
                "--dynamic_shared_memory_type=mmap",
                "--" + CONNECTIONS));
    settings.forEach(setting -> arguments.add("--" + setting));
    command = user.command(program("postgres"), arguments);
    process = launch();
  }

  /**
   * Starts a server with PostgreSQL's default durability.
   *
   * @param settings such as {@code "shared_buffers=1GB"}
   * @throws IllegalStateException if PostgreSQL is not installed, or does not start
   */
  public static PostgresProcess start(String... settings) {
    return new PostgresProcess("scram-sha-256", List.of(settings));
  }

  /**
   * As {@link #start}, for thousands of connections: SCRAM would take half of their tests' time.
   */
  static PostgresProcess startWithQuickLogin(String... settings) {
    return new PostgresProcess("md5", List.of(settings));
  }

  /** The JDBC URL of a database that starts empty, with a superuser's login. */
  public String url() {
    return Login.jdbcUrl("postgresql", Ports.HOST + ":" + port, "postgres", Login.USER);
  }

  /** The server's port. */
  public int port() {
    return port;
  }

  /** Ends all of the server's processes with SIGKILL, and keeps its files. */
  public void kill() {
    if (process.isAlive()) {
      // Freeze the postmaster, or a process that it forks now would survive and delay the restart.
      process.freeze();
    }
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
    sharedMemory.close();
    scratch.close();
  }

  private void createCluster(String authentication) {
    Path password = user.give(scratch.write("password", List.of(Login.PASSWORD)));
    List<String> arguments =
        List.of(
            "--pgdata=" + data,
            "--username=" + Login.USER,
            "--pwfile=" + password,
            "--auth=" + authentication,
            "--encoding=UTF8",
            "--locale=C",
            "--no-sync");
    ChildProcess.run(
        "initdb", user.command(program("initdb"), arguments), scratch.file("initdb.log"));
  }

  private ChildProcess launch() {
    ChildProcess child = ChildProcess.start(command, scratch.file("postgres.log"));
    child.awaitOutput("database system is ready to accept connections");
    return child;
  }

  /** A killed server leaves a System V segment, which only its next start would remove. */
  private void removeSharedMemory() {
    Path lock = data.resolve("postmaster.pid");
    try {
      List<String> lines = Files.exists(lock) ? Files.readAllLines(lock) : List.of();
      if (lines.size() > SHARED_MEMORY_LINE) {
        String id = lines.get(SHARED_MEMORY_LINE).strip().split(" +", -1)[1];
        ChildProcess.run("ipcrm", List.of("ipcrm", "-m", id), scratch.file("ipcrm.log"));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Debian has a directory for each major version. */
  private static String program(String name) {
    List<String> newestFirst =
        Stream.ofNullable(new File("/usr/lib/postgresql").listFiles())
            .flatMap(Stream::of)
            .filter(version -> version.getName().matches("\\d+"))
            .sorted(
                Comparator.comparing((File version) -> Integer.valueOf(version.getName()))
                    .reversed())
            .map(version -> version + "/bin")
            .toList();
    return Programs.find(name, "postgresql", newestFirst);
  }
}
