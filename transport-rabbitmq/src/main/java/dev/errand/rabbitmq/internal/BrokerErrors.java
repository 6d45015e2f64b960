package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.AuthenticationFailureException;
import com.rabbitmq.client.ChannelContinuationTimeoutException;
import com.rabbitmq.client.Method;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.BackendException;
import dev.errand.internal.Text;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Builds the errors for users: what went wrong with the broker, and the way out. */
record BrokerErrors(RabbitUrl url, String namespace) {
  BackendException translate(Throwable error) {
    return error instanceof BackendException known
        ? known
        : new BackendException(url + " " + describe(error), error);
  }

  BackendException blocked(String reason) {
    return new BackendException(
        url
            + " blocks publishers, as it is "
            + Text.escape(reason)
            + ". Free that resource or raise its limit, and they resume.");
  }

  BackendException rejected(String queue) {
    return new BackendException(
        "%s rejected a message for %s. The queue is full by a policy, or has no quorum."
            .formatted(url, queue));
  }

  BackendException unrouted(String queue) {
    return new BackendException(
        "%s has no route to %s. Something keeps deleting the queue or its binding."
            .formatted(url, queue));
  }

  BackendException timedOut() {
    return new BackendException(url + " " + noAnswer());
  }

  /** The reply code with which the broker closed a channel or a connection, or 0. */
  static int replyCode(Throwable error) {
    Method reason = reason(error);
    if (reason instanceof AMQP.Channel.Close close) {
      return close.getReplyCode();
    }
    return reason instanceof AMQP.Connection.Close close ? close.getReplyCode() : 0;
  }

  private String describe(Throwable error) {
    String user = Text.quote(url.user());
    String host = Text.quote(url.virtualHost());
    if (cause(error, AuthenticationFailureException.class) != null) {
      return "refuses the login of the user %s. Check the user and the password in the URL."
          .formatted(user);
    }
    String replyText = replyText(error);
    return switch (replyCode(error)) {
      case AMQP.ACCESS_REFUSED ->
          ("refuses the user %s a permission: %s. It needs configure, write and read on"
                  + " ^errand\\.%s(\\.|$) in the virtual host %s: see rabbitmqctl set_permissions.")
              .formatted(user, replyText, namespace, host);
      case AMQP.NOT_ALLOWED ->
          ("does not let the user %s into the virtual host %s: %s. Check the URL's path, or see"
                  + " rabbitmqctl add_vhost and set_permissions.")
              .formatted(user, host, replyText);
      case AMQP.PRECONDITION_FAILED ->
          replyText.contains("inequivalent arg")
              ? ("has a queue or exchange of Errand's that was declared with other arguments: %s."
                      + " Empty and delete it, or use another namespace.")
                  .formatted(replyText)
              : "refuses a request: " + replyText + ".";
      case 0 -> unreachable(error);
      default -> "closed the connection or a channel: " + replyText + ".";
    };
  }

  private String unreachable(Throwable error) {
    SSLException tls = cause(error, SSLException.class);
    if (tls != null) {
      return ("failed the TLS handshake: %s. Check that the port speaks TLS, that the certificate"
              + " names this host, and the parameters ca, cert and key.")
          .formatted(Text.escape(String.valueOf(tls.getMessage())));
    }
    if (cause(error, TimeoutException.class) != null
        || cause(error, SocketTimeoutException.class) != null
        || error instanceof ChannelContinuationTimeoutException) {
      return noAnswer();
    }
    Throwable root = error;
    for (int depth = 0; root.getCause() != null && depth < 10; depth++) {
      root = root.getCause();
    }
    return "cannot be reached: %s. Check that it runs, and the URL's host, port and scheme."
        .formatted(Text.escape(root.toString()));
  }

  private String noAnswer() {
    return "did not answer within %s ms. Check its health, or raise the URL's timeout."
        .formatted(url.timeout().toMillis());
  }

  private static String replyText(Throwable error) {
    Method reason = reason(error);
    if (reason instanceof AMQP.Channel.Close close) {
      return Text.escape(close.getReplyText());
    }
    return reason instanceof AMQP.Connection.Close close ? Text.escape(close.getReplyText()) : "";
  }

  private static @Nullable Method reason(Throwable error) {
    ShutdownSignalException signal = cause(error, ShutdownSignalException.class);
    return signal == null ? null : signal.getReason();
  }

  private static <T extends Throwable> @Nullable T cause(Throwable error, Class<T> type) {
    Throwable each = error;
    for (int depth = 0; each != null && depth < 10; depth++) {
      if (type.isInstance(each)) {
        return type.cast(each);
      }
      each = each.getCause();
    }
    return null;
  }
}
