package dev.errand.integration.packaging;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** A copy of the project in src/application, built by Maven against the installed modules. */
record Application(Jdk jdk, Path directory) {
  private static final Path SOURCE = Path.of("src/application");
  private static final String JAR = "target/application.jar";

  /** A jar on the class path, as the repository's layout names it. */
  record Library(String group, String artifact, String version) {
    static Library at(String path) {
      List<String> parts =
          List.of(Installed.REPOSITORY.relativize(Path.of(URI.create(path))).toString().split("/"));
      int version = parts.size() - 2;
      return new Library(
          String.join(".", parts.subList(0, version - 1)),
          parts.get(version - 1),
          parts.get(version));
    }
  }

  static Application build(Jdk jdk, Path directory, String backend, String... options)
      throws IOException, InterruptedException {
    try (Stream<Path> files = Files.walk(SOURCE)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = directory.resolve(SOURCE.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
    Files.createDirectory(directory.resolve(".mvn"));
    Files.writeString(
        directory.resolve(".mvn/jvm.config"), "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    List<String> command = maven();
    command.addAll(List.of(options));
    command.addAll(List.of("-Dbackend=" + backend, "compiler:compile", "jar:jar"));
    jdk.run(directory, command);
    return new Application(jdk, directory);
  }

  String run(String url) throws IOException, InterruptedException {
    return jdk.java(directory, "-jar", JAR, url);
  }

  /** Runs it with one jar more, which the application's author would have added. */
  String runWith(Path library, String url) throws IOException, InterruptedException {
    String classPath = JAR + File.pathSeparator + library;
    return jdk.java(directory, "-cp", classPath, "com.acme.Greeter", url);
  }

  /** What Maven resolved for it at run time. */
  List<Library> libraries() throws IOException {
    try (JarFile jar = new JarFile(directory.resolve(JAR).toFile())) {
      String classPath = jar.getManifest().getMainAttributes().getValue("Class-Path");
      return Stream.of(classPath.split(" ")).map(Library::at).toList();
    }
  }

  /** The Maven and the settings of the build that runs this test. */
  private static List<String> maven() {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("outer.home"), "bin", "mvn").toString(),
                "--batch-mode",
                "--quiet",
                "-Dmaven.repo.local=" + Installed.REPOSITORY,
                "-Dinstalled.repository=" + Installed.REPOSITORY.toUri().toASCIIString(),
                "-Douter.repository=" + Path.of(System.getProperty("outer.repository")).toUri(),
                "-Derrand.version=" + Installed.VERSION));
    Path settings = Path.of(System.getProperty("outer.settings"));
    if (Files.isRegularFile(settings)) {
      command.add("--settings=" + settings);
    }
    return command;
  }
}
