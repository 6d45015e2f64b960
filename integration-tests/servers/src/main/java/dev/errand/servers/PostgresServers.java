package dev.errand.servers;

import java.util.Map;
import java.util.stream.Stream;

/**
 * The PostgreSQL that a JVM's tests share: the one in {@code ERRAND_TEST_POSTGRES_URL}; else a
 * container, where Docker answers; else a private process. A test that disturbs its server starts a
 * {@link PostgresProcess}.
 */
public final class PostgresServers {
  private static final String[] SETTINGS = {"fsync=off", "full_page_writes=off"};

  private static final Databases DATABASES =
      new Databases(
          new SharedServer(
              "ERRAND_TEST_POSTGRES_URL",
              PostgresServers::startContainer,
              () -> PostgresProcess.startWithQuickLogin(SETTINGS).url()),
          "jdbc:postgresql",
          (admin, name) -> admin.execute("DROP DATABASE IF EXISTS " + name + " WITH (FORCE)"));

  private PostgresServers() {}

  /**
   * The JDBC URL, with a superuser's login, of a database that belongs to this JVM. Its other tests
   * use it too, so keep to a namespace of your own.
   *
   * @throws IllegalStateException if there is no way to get a server
   */
  public static String sharedUrl() {
    return DATABASES.sharedUrl();
  }

  /** As {@link #sharedUrl}, for a new and empty database, which lasts until the JVM exits. */
  public static String newDatabase() {
    return DATABASES.create();
  }

  private static String startContainer() {
    String[] options =
        Stream.concat(Stream.of(PostgresProcess.CONNECTIONS), Stream.of(SETTINGS))
            .map(setting -> "--" + setting)
            .toArray(String[]::new);
    // The image first runs a server without TCP, which also says that it is ready.
    String address =
        Containers.start(
            "postgres:15-alpine",
            5432,
            " \\[1\\] LOG: +database system is ready to accept connections",
            Map.of("POSTGRES_USER", Login.USER, "POSTGRES_PASSWORD", Login.PASSWORD),
            options);
    return Login.jdbcUrl("postgresql", address, "postgres", Login.USER);
  }
}
