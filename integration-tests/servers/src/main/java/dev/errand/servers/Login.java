package dev.errand.servers;

import java.util.UUID;

/** The administrator of the servers that this JVM starts. */
final class Login {
  static final String USER = "errand";

  /** Random, because every user of the machine can reach loopback. */
  static final String PASSWORD = UUID.randomUUID().toString().replace("-", "");

  private Login() {}

  static String jdbcUrl(String driver, String address, String database, String user) {
    return "jdbc:%s://%s/%s?user=%s&password=%s"
        .formatted(driver, address, database, user, PASSWORD);
  }
}
