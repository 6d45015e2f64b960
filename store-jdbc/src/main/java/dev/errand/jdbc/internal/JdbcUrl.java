package dev.errand.jdbc.internal;

import java.sql.Driver;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A checked JDBC URL, with Errand's own options taken out. No message repeats the URL, which may
 * hold a password.
 */
public final class JdbcUrl {
  private static final Pattern START = Pattern.compile("(?i)jdbc:([a-z0-9]{1,30}):");
  private static final Pattern LOGIN_IN_HOST = Pattern.compile("^[^/]*//[^?=]*@");
  private static final Pattern OPTION =
      Pattern.compile("(?i)([?&;])errand\\.(\\w*)=([^&;]*)([&;]?)");
  private static final Pattern PASSWORD = Pattern.compile("(?i)[?&;]\\w*(?:password|pwd)=([^&;]+)");
  private static final String MARIADB = "org.mariadb.jdbc.Driver";
  private static final String MYSQL = "com.mysql.cj.jdbc.Driver";

  private final List<String> passwords;
  private String url;
  private String driver = "";
  private int poolSize = 10;
  private boolean migrate = true;

  private JdbcUrl(String url) {
    this.url = url;
    this.passwords = PASSWORD.matcher(url).results().map(found -> found.group(1)).toList();
  }

  /** Checks a URL, and that its driver is on the class path. */
  public static JdbcUrl parse(String text) {
    Matcher start = START.matcher(text);
    if (!start.lookingAt()) {
      throw new IllegalArgumentException(
          "A JDBC URL starts with jdbc:postgresql:, jdbc:mariadb:, jdbc:mysql: or jdbc:h2:.");
    }
    if (LOGIN_IN_HOST.matcher(text).find()) {
      throw new IllegalArgumentException(
          "A JDBC URL has no login before its host. Write it as in jdbc:postgresql://host/database?user=name&password=secret.");
    }
    String vendor = start.group(1).toLowerCase(Locale.ROOT);
    JdbcUrl parsed = new JdbcUrl("jdbc:" + vendor + ":" + text.substring(start.end()));
    parsed.takeOptions();
    switch (vendor) {
      case "postgresql" -> parsed.use("org.postgresql.Driver", "org.postgresql:postgresql");
      case "mariadb", "mysql" -> parsed.useMariaDb(vendor);
      case "h2" -> parsed.useH2();
      default ->
          throw new IllegalArgumentException(
              "Errand has no store for jdbc:%s:. It works on PostgreSQL, MariaDB, MySQL and H2."
                  .formatted(vendor));
    }
    return parsed;
  }

  /** Whether the schema may be changed. */
  public boolean migrate() {
    return migrate;
  }

  String url() {
    return url;
  }

  String driver() {
    return driver;
  }

  int poolSize() {
    return poolSize;
  }

  boolean isH2() {
    return url.startsWith("jdbc:h2:");
  }

  List<String> passwords() {
    return passwords;
  }

  private void takeOptions() {
    for (Matcher option = OPTION.matcher(url); option.find(); option = OPTION.matcher(url)) {
      String name = option.group(2);
      String value = option.group(3);
      if (name.equalsIgnoreCase("migrate") && value.matches("(?i)true|false")) {
        migrate = Boolean.parseBoolean(value);
      } else if (name.equalsIgnoreCase("poolSize") && value.matches("[2-9]|[1-9]\\d{1,2}")) {
        poolSize = Integer.parseInt(value);
      } else {
        // After a mistyped separator, the value holds the next parameter, which may be a password.
        throw new IllegalArgumentException(
            "The URL's option errand.%s is unknown, or has a wrong value. There are errand.migrate (true or false) and errand.poolSize (2 to 999)."
                .formatted(name));
      }
      String separator = option.group(4).isEmpty() ? "" : option.group(1);
      url = url.substring(0, option.start()) + separator + url.substring(option.end());
    }
  }

  private void useMariaDb(String vendor) {
    boolean mysql = vendor.equals("mysql") && load(MYSQL) != null;
    url = mysql ? url : url.replaceFirst("^jdbc:mysql:", "jdbc:mariadb:");
    use(mysql ? MYSQL : MARIADB, "org.mariadb.jdbc:mariadb-java-client");
  }

  /** By default H2 closes at the exit of the JVM, before a worker has shut down. */
  private void useH2() {
    if (url.matches("jdbc:h2:mem:(;.*)?")) {
      throw new IllegalArgumentException(
          "Each connection to jdbc:h2:mem: has a database of its own. Give it a name, as in jdbc:h2:mem:tasks.");
    }
    String upper = url.toUpperCase(Locale.ROOT);
    if (!url.matches("jdbc:h2:(tcp|ssl):.*")) {
      url = url.replaceFirst(";$", "");
      url +=
          upper.contains(";DB_CLOSE_ON_EXIT=") || upper.contains(";AUTO_SERVER=")
              ? ""
              : ";DB_CLOSE_ON_EXIT=FALSE";
    }
    use("org.h2.Driver", "com.h2database:h2");
  }

  private void use(String className, String artifact) {
    Driver found = load(className);
    if (found == null) {
      throw new IllegalArgumentException(
          "The JDBC driver %s is missing. Add %s to the class path."
              .formatted(className, artifact));
    }
    driver = className;
    try {
      if (found.acceptsURL(url)) {
        return;
      }
    } catch (SQLException e) {
      // Its message may repeat the URL.
    }
    throw new IllegalArgumentException(
        "The driver cannot read the URL. Its form is jdbc:vendor://host:port/database?user=name&password=secret, with any & or % in a value percent-encoded.");
  }

  private static @Nullable Driver load(String className) {
    for (ClassLoader loader :
        Arrays.asList(
            Thread.currentThread().getContextClassLoader(), JdbcUrl.class.getClassLoader())) {
      try {
        return Class.forName(className, true, loader)
            .asSubclass(Driver.class)
            .getConstructor()
            .newInstance();
      } catch (ReflectiveOperationException e) {
        // The next loader may have it.
      }
    }
    return null;
  }
}
