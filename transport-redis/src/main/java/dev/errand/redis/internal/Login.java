package dev.errand.redis.internal;

/** A user and a password. An empty user is the default one, and with neither there is no login. */
public record Login(String user, String password) {
  static final Login NONE = new Login("", "");

  /** Leaves out the password. */
  @Override
  public String toString() {
    return password.isEmpty() ? user : user + ":***";
  }
}
