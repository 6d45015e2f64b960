package dev.errand.redis.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import io.lettuce.core.RedisCommandExecutionException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** Turns what Lettuce throws into a message with the cause and the way out. */
final class RedisErrors {
  private RedisErrors() {}

  /** The first word of the server's error reply, or empty if the failure is not such a reply. */
  static String code(Throwable failure) {
    return errorReply(failure).map(reply -> reply.split(" ", 2)[0]).orElse("");
  }

  /**
   * Explains a failure. An error reply is not kept as the cause, because a server that does not
   * know AUTH repeats its arguments.
   *
   * @param what the start of the message, up to the colon
   */
  static BackendException explain(String what, Throwable failure) {
    Optional<String> errorReply = errorReply(failure);
    if (errorReply.isPresent()) {
      return new BackendException(
          what + ": " + sentence(errorReply.get()) + advice(code(failure), errorReply.get()));
    }
    Throwable root = failure;
    boolean tls = failure instanceof SSLException;
    while (root.getCause() != null) {
      root = root.getCause();
      tls |= root instanceof SSLException;
    }
    String cause = root.getMessage() == null ? root.getClass().getSimpleName() : root.getMessage();
    if (tls) {
      cause =
          "TLS failed: "
              + sentence(cause)
              + " Check that the port speaks TLS, that the certificate is for this host, and that"
              + " its CA is trusted or named with ca=FILE.";
    } else if (root instanceof UnknownHostException) {
      cause = "unknown host: " + cause;
    } else if (root instanceof ConnectException) {
      cause = sentence(cause) + " Check that the server is running, and the host and port.";
    }
    return new BackendException(what + ": " + sentence(cause), root);
  }

  private static Optional<String> errorReply(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof RedisCommandExecutionException) {
        String reply = String.valueOf(cause.getMessage());
        return Optional.of(reply.replaceFirst("(?s),? with args beginning with.*", ""));
      }
    }
    return Optional.empty();
  }

  private static String advice(String code, String reply) {
    return switch (reply.contains("can't run this command") ? "NOPERM" : code) {
      case "WRONGPASS" -> " The user or the password is wrong, or has expired.";
      case "NOAUTH" -> " The server needs a password, and the URL gives none.";
      case "NOPERM" -> " The ACL user lacks a permission that Errand needs.";
      case "OOM" -> " The server is out of memory: raise maxmemory, or let the workers catch up.";
      case "READONLY" -> " The server is a replica.";
      case "ASK", "TRYAGAIN" ->
          " The namespace's slot is being moved to another node. Try again when the move has"
              + " ended; redis-cli --cluster fix completes one that was broken off.";
      default -> "";
    };
  }

  private static String sentence(String text) {
    String line = Text.escape(text.strip());
    return line.endsWith(".") ? line : line + ".";
  }
}
