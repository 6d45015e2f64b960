package dev.errand.servers;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A private PgBouncer in transaction mode, in front of one database. */
public final class PgBouncerProcess implements AutoCloseable {
  private final Scratch scratch = new Scratch();
  private final int port = Ports.free();
  private final String url;
  private final ChildProcess process;

  private PgBouncerProcess(String databaseUrl) {
    URI server = URI.create(databaseUrl.substring("jdbc:".length()));
    ServerUser user = ServerUser.owning(scratch);
    Path settings =
        scratch.write(
            "pgbouncer.ini",
            List.of(
                "[databases]",
                "* = host=%s port=%s user=%s password=%s"
                    .formatted(
                        server.getHost(),
                        server.getPort(),
                        parameter(server, "user"),
                        parameter(server, "password")),
                "[pgbouncer]",
                "listen_addr = " + Ports.HOST,
                "listen_port = " + port,
                "unix_socket_dir =",
                "auth_type = any",
                "pool_mode = transaction",
                "default_pool_size = 3",
                "server_round_robin = 1",
                "ignore_startup_parameters = extra_float_digits"));
    String program = Programs.find("pgbouncer", "pgbouncer", List.of("/usr/sbin"));
    process =
        ChildProcess.start(
            user.command(program, List.of(user.give(settings).toString())),
            scratch.file("pgbouncer.log"));
    process.awaitOutput("process up");
    url = databaseUrl.replaceFirst("//[^/]+", "//" + Ports.HOST + ":" + port);
  }

  /**
   * Starts a PgBouncer for a database.
   *
   * @throws IllegalStateException if PgBouncer is not installed, or does not start
   */
  public static PgBouncerProcess before(String databaseUrl) {
    return new PgBouncerProcess(databaseUrl);
  }

  /** The database's JDBC URL, through PgBouncer. */
  public String url() {
    return url;
  }

  @Override
  public void close() {
    process.close();
    scratch.close();
  }

  private static String parameter(URI url, String name) {
    Matcher value = Pattern.compile("(?:^|&)" + name + "=([^&]+)").matcher(url.getQuery());
    return value.find() ? value.group(1) : "none";
  }
}
