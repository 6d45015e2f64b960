package dev.errand.servers;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one server of a kind that a JVM's tests share: the one that an environment variable names;
 * else a container, where Docker answers; else a private process.
 */
final class SharedServer {
  private final String variable;
  private final Supplier<String> startContainer;
  private final Supplier<String> startProcess;
  private @Nullable String url;

  /** Each supplier starts a server, and gives its URL. */
  SharedServer(String variable, Supplier<String> startContainer, Supplier<String> startProcess) {
    this.variable = variable;
    this.startContainer = startContainer;
    this.startProcess = startProcess;
  }

  synchronized String url() {
    ServerGuard.check();
    if (url == null) {
      url =
          given()
              .orElseGet(() -> (Containers.dockerAnswers() ? startContainer : startProcess).get());
    }
    return url;
  }

  String variable() {
    return variable;
  }

  /** The URL from the environment, of a server that outlives this JVM. */
  Optional<String> given() {
    return Optional.ofNullable(System.getenv(variable)).filter(value -> !value.isBlank());
  }
}
