package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.servers.NeedsServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Uses errand.jar with nothing else on the class path. */
class JarIT {
  private static final String JAR = System.getProperty("cli.jar");

  @TempDir private Path directory;

  static Stream<String> urls() {
    return DemoTest.urls();
  }

  @Test
  void jarRunsTheCommand() throws Exception {
    assertThat(new Shell(directory).output("\"$JAVA\" -jar \"$1\" --version", JAR))
        .matches("errand \\d\\S+\n");
  }

  @ParameterizedTest
  @MethodSource("urls")
  @NeedsServer
  void sourceFileRunsWithGuiceOnEveryBackend(String url) throws Exception {
    Files.writeString(
        directory.resolve("MyWorker.java"),
        """
        import com.google.inject.Guice;
        import dev.errand.*;
        import dev.errand.core.Errands;
        import java.time.Duration;

        public class MyWorker {
          public static class Doubler implements TaskHandler<Integer, Integer> {
            public Integer handle(Integer number, TaskContext context) {
              return 2 * number;
            }
          }

          public static void main(String[] args) throws Exception {
            Task<Integer, Integer> task = Task.of("double", Integer.class, Integer.class);
            Doubler doubler = Guice.createInjector().getInstance(Doubler.class);
            try (Errand errand = Errands.builder().url(args[0]).namespace(args[1]).connect()) {
              errand.worker().handle(task, doubler).start();
              System.out.println(errand.submit(task.call(21)).await(Duration.ofMinutes(1)));
            }
          }
        }
        """);

    String out =
        new Shell(directory)
            .output(
                "\"$JAVA\" -XX:TieredStopAtLevel=1 -cp \"$1\" MyWorker.java $2 $3",
                JAR,
                url,
                "jar-" + UUID.randomUUID());

    assertThat(out).isEqualTo("42\n");
  }
}
