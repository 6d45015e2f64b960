package dev.errand.redis;

import static java.util.Objects.requireNonNull;

/**
 * What one connection logs in with. Its text leaves out the password.
 *
 * @param user an ACL user, or empty for the default user
 * @param password a password or a token, with no percent-encoding
 */
public record RedisCredentials(String user, String password) {
  /**
   * Checks them.
   *
   * @throws IllegalArgumentException if the password is empty
   */
  public RedisCredentials {
    requireNonNull(user, "user");
    if (requireNonNull(password, "password").isEmpty()) {
      throw new IllegalArgumentException(
          "The Redis password is empty. For a server that needs none, give no credentials.");
    }
  }

  @Override
  public String toString() {
    return "RedisCredentials[user=" + user + ", password=***]";
  }
}
