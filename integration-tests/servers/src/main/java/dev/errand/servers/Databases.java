package dev.errand.servers;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes databases on a shared SQL server, and drops them at exit if the server stays. */
final class Databases {
  /** Drops a database, although connections to it may be open. */
  interface Drop {
    void run(Statement admin, String database) throws SQLException;
  }

  private final SharedServer server;
  private final String scheme;
  private final Drop drop;
  private @Nullable String sharedUrl;

  Databases(SharedServer server, String scheme, Drop drop) {
    this.server = server;
    this.scheme = scheme;
    this.drop = drop;
  }

  synchronized String sharedUrl() {
    ServerGuard.check();
    if (sharedUrl == null) {
      sharedUrl = create();
    }
    return sharedUrl;
  }

  String create() {
    Matcher url =
        Pattern.compile("(" + scheme + "://[^/?@]+)(?:/[^?]*)?(\\?.*|)").matcher(server.url());
    if (!url.matches()) {
      throw new IllegalStateException(
          "%s must have the form %s://HOST:PORT/DATABASE?user=USER&password=PASSWORD."
              .formatted(server.variable(), scheme));
    }
    String name = "errand_test_" + UUID.randomUUID().toString().replace("-", "");
    administer("create " + name, admin -> admin.execute("CREATE DATABASE " + name));
    if (server.given().isPresent()) {
      Cleanup.register(() -> administer("drop " + name, admin -> drop.run(admin, name)));
    }
    return url.group(1) + "/" + name + url.group(2);
  }

  private void administer(String what, Work work) {
    try (Connection connection = DriverManager.getConnection(server.url());
        Statement admin = connection.createStatement()) {
      work.run(admin);
    } catch (SQLException e) {
      String advice =
          server.given().isPresent()
              ? " Check that " + server.variable() + " names a running server and a superuser."
              : "";
      // A driver quotes a URL that it cannot parse, password included.
      String cause = String.valueOf(e.getMessage()).replace(server.url(), "the URL");
      throw new IllegalStateException("Cannot " + what + " (" + cause + ")." + advice);
    }
  }

  private interface Work {
    void run(Statement admin) throws SQLException;
  }
}
