package dev.errand.integration.packaging;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.integration.packaging.Application.Library;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RabbitProcess;
import dev.errand.servers.RedisProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Builds a user's project. Maven does not apply this build's dependency management there, so the
 * project can get other libraries than every other test has.
 */
class ApplicationIT {
  private static final String JDKS = "dev.errand.integration.packaging.Jdk#all";

  /** A new library in this list is a decision: every application that has the module gets it. */
  private static final List<String> CORE_GROUPS =
      List.of(
          "aopalliance",
          "com.fasterxml",
          "com.fasterxml.jackson.core",
          "com.fasterxml.jackson.datatype",
          "com.github.victools",
          "com.google.errorprone",
          "com.google.guava",
          "com.google.inject",
          "com.google.j2objc",
          "dev.errand",
          "io.dropwizard.metrics",
          "jakarta.inject",
          "org.jspecify",
          "org.ow2.asm",
          "org.slf4j");

  @TempDir private Path directory;

  @ParameterizedTest
  @MethodSource(JDKS)
  void runsInMemory(Jdk jdk) throws Exception {
    Application application = Application.build(jdk, directory, "transport-memory");

    assertThat(application.run("memory://")).contains(greeting(jdk));
    assertBringsOnly(application);
  }

  @ParameterizedTest
  @MethodSource(JDKS)
  @NeedsServer
  void runsOnRedis(Jdk jdk) throws Exception {
    Application application = Application.build(jdk, directory, "transport-redis");

    try (RedisProcess redis = RedisProcess.start()) {
      assertThat(application.run(redis.url())).contains(greeting(jdk));
    }
    assertBringsOnly(
        application,
        "io.lettuce",
        "io.netty",
        "io.projectreactor",
        "org.reactivestreams",
        "redis.clients.authentication");
  }

  @ParameterizedTest
  @MethodSource(JDKS)
  @NeedsServer
  void runsOnRabbitMq(Jdk jdk) throws Exception {
    Application application = Application.build(jdk, directory, "transport-rabbitmq");

    try (RabbitProcess rabbit = RabbitProcess.start()) {
      assertThat(application.run(rabbit.url())).contains(greeting(jdk));
    }
    assertBringsOnly(application, "com.rabbitmq", "io.netty");
  }

  @ParameterizedTest
  @MethodSource(JDKS)
  void runsOnSqlWithItsOwnDriverAndNoOther(Jdk jdk) throws Exception {
    Application application = Application.build(jdk, directory, "store-jdbc");
    Path h2 =
        Path.of(org.h2.Driver.class.getProtectionDomain().getCodeSource().getLocation().toURI());

    assertThat(application.runWith(h2, "jdbc:h2:file:./tasks")).contains(greeting(jdk));
    assertBringsOnly(application, "com.zaxxer");
  }

  @Test
  void allModulesTogetherBringNoLoggingBackendTestLibraryOrDriver() throws Exception {
    Application application =
        Application.build(Jdk.running(), directory, "transport-memory", "-Peverything");

    assertBringsOnly(
        application,
        "com.rabbitmq",
        "com.squareup.okhttp3",
        "com.squareup.okio",
        "com.zaxxer",
        "io.javalin",
        "io.lettuce",
        "io.netty",
        "io.projectreactor",
        "io.prometheus",
        "jakarta.annotation",
        "jakarta.enterprise",
        "jakarta.interceptor",
        "jakarta.servlet",
        "jakarta.transaction",
        "org.eclipse.jetty",
        "org.jetbrains",
        "org.jetbrains.kotlin",
        "org.reactivestreams",
        "redis.clients.authentication");
  }

  private static String greeting(Jdk jdk) throws IOException {
    return "Hello, Ada, from Java " + jdk.feature() + "\n";
  }

  private static void assertBringsOnly(Application application, String... groups)
      throws IOException {
    List<Library> libraries = application.libraries();
    assertThat(libraries)
        .filteredOn(library -> !CORE_GROUPS.contains(library.group()))
        .extracting(library -> library.group().replaceFirst("(?<=\\.jetty)\\..*", ""))
        .hasSameElementsAs(List.of(groups));
    assertThat(libraries)
        .filteredOn(library -> library.group().equals("org.slf4j"))
        .extracting(Library::artifact)
        .containsExactly("slf4j-api");
    assertThat(libraries)
        .extracting(Library::artifact)
        .doesNotContain("errand-testkit", "errand-test-servers");
    assertThat(
            libraries.stream()
                .filter(library -> library.artifact().matches("netty-.*|jackson-(?!annotations).*"))
                .collect(groupingBy(Library::group, mapping(Library::version, toSet()))))
        .as("versions of libraries whose parts must match, in %s", libraries)
        .allSatisfy((group, versions) -> assertThat(versions).hasSize(1));
  }
}
