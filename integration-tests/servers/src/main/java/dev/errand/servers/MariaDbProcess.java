package dev.errand.servers;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A private MariaDB on a free loopback port. It reads none of the machine's option files. */
public final class MariaDbProcess implements AutoCloseable {
  static final String CONNECTIONS = "max_connections=300";

  /** The driver asks for TLS unless it is told not to. */
  static final String NO_TLS = "&sslMode=disable";

  private static final String DATABASE = "errand";

  private final Scratch scratch = new Scratch();
  private final ServerUser user = ServerUser.owning(scratch);
  private final int port = Ports.free();
  private final List<String> command;
  private ChildProcess process;

  private MariaDbProcess(List<String> settings) {
    createSystemTables();
    List<String> arguments =
        options(
            "--bind-address=" + Ports.HOST,
            "--port=" + port,
            "--socket=mariadb.sock",
            "--init-file=" + writeInitFile(),
            "--character-set-server=utf8mb4",
            "--" + CONNECTIONS);
    settings.forEach(setting -> arguments.add("--" + setting));
    command = user.command(program("mariadbd"), arguments);
    process = launch();
  }

  /**
   * Starts a server with MariaDB's default durability.
   *
   * @param settings such as {@code "innodb_buffer_pool_size=1G"}
   * @throws IllegalStateException if MariaDB is not installed, or does not start
   */
  public static MariaDbProcess start(String... settings) {
    return new MariaDbProcess(List.of(settings));
  }

  /** The JDBC URL of a database that starts empty, with a superuser's login. */
  public String url() {
    return Login.jdbcUrl("mariadb", Ports.HOST + ":" + port, DATABASE, Login.USER) + NO_TLS;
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

  /** A server that starts deletes the temporary tables in its tmpdir, so it must not share one. */
  private List<String> options(String... more) {
    List<String> options =
        new ArrayList<>(
            List.of(
                "--no-defaults",
                "--datadir=" + scratch.file("data"),
                "--tmpdir=" + scratch.directory(),
                "--skip-name-resolve"));
    options.addAll(List.of(more));
    return options;
  }

  private void createSystemTables() {
    List<String> arguments =
        options("--skip-test-db", "--debug-no-sync", "--innodb-flush-log-at-trx-commit=0");
    ChildProcess.run(
        "mariadb-install-db",
        user.command(program("mariadb-install-db"), arguments),
        scratch.file("install.log"));
  }

  private Path writeInitFile() {
    String account = Login.USER + "@'%'";
    return user.give(
        scratch.write(
            "init.sql",
            List.of(
                "CREATE DATABASE IF NOT EXISTS " + DATABASE + ";",
                "CREATE USER IF NOT EXISTS " + account + " IDENTIFIED BY '" + Login.PASSWORD + "';",
                "GRANT ALL ON *.* TO " + account + " WITH GRANT OPTION;")));
  }

  private ChildProcess launch() {
    ChildProcess child = ChildProcess.start(command, scratch.file("mariadb.log"));
    child.awaitOutput("ready for connections");
    return child;
  }

  private static String program(String name) {
    return Programs.find(name, "mariadb-server", List.of("/usr/sbin"));
  }
}
