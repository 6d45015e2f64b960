package dev.errand.servers;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.utility.DockerImageName;

/** Servers in Docker. Testcontainers removes them when the JVM has gone. */
final class Containers {
  private Containers() {}

  /**
   * Testcontainers is slow and loud about finding no engine, so it is asked only if one may run.
   */
  static boolean dockerAnswers() {
    Path home = Path.of(System.getProperty("user.home"));
    boolean configured =
        System.getenv("DOCKER_HOST") != null
            || Stream.of(Path.of("/var/run/docker.sock"), home.resolve(".docker/run/docker.sock"))
                .anyMatch(Files::exists);
    return configured && DockerClientFactory.instance().isDockerAvailable();
  }

  /**
   * Starts a container, and gives the host and port that lead to its port.
   *
   * @param ready a regular expression for a part of the line that the server logs when it is ready
   * @param command none keeps that of the image
   */
  static String start(
      String image, int port, String ready, Map<String, String> environment, String... command) {
    GenericContainer<?> server = new GenericContainer<>(DockerImageName.parse(image));
    if (command.length > 0) {
      server.setCommand(command);
    }
    server
        .withExposedPorts(port)
        .withEnv(environment)
        .waitingFor(Wait.forLogMessage(".*" + ready + ".*", 1))
        .start();
    return server.getHost() + ":" + server.getMappedPort(port);
  }
}
