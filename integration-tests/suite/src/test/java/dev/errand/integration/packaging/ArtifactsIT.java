package dev.errand.integration.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Document;

/** Looks at what the build publishes. */
class ArtifactsIT {
  private static final Path ROOT = Path.of("../..");
  private static final Path BOM = Installed.file("errand-bom", ".pom");

  static List<String> published() throws Exception {
    return select(BOM, "/project/dependencyManagement//artifactId");
  }

  @Test
  void aModuleIsInstalledExactlyIfTheBomListsIt() throws Exception {
    List<String> installed = new ArrayList<>();
    for (String module : select(ROOT.resolve("pom.xml"), "/project/modules/module")) {
      Path pom = ROOT.resolve(module).resolve("pom.xml");
      installed.addAll(
          select(pom, "/project[not(properties/maven.install.skip = 'true')]/artifactId"));
    }

    assertThat(installed.remove("errand-bom")).isTrue();
    assertThat(installed).containsExactlyInAnyOrderElementsOf(published());
  }

  @Test
  void bomSetsTheVersionOfNothingButErrand() throws Exception {
    assertThat(select(BOM, "/project/parent")).isEmpty();
    assertThat(select(BOM, "//dependency/groupId")).containsOnly("dev.errand");
  }

  @Test
  void modulesAreNamedAfterTheirPackagesAndShareNone() throws Exception {
    List<ModuleDescriptor> modules = published().stream().map(ArtifactsIT::module).toList();

    assertThat(modules).allSatisfy(module -> assertThat(module.packages()).contains(module.name()));
    assertThat(modules).flatMap(ModuleDescriptor::packages).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @MethodSource("published")
  void sourcesCoverEveryPackageAndJavadocTheApiAlone(String artifact) throws IOException {
    List<String> packages = List.copyOf(module(artifact).packages());

    assertThat(packagesWith(".java", attached(artifact, "-sources.jar")))
        .hasSameElementsAs(packages);
    Path javadoc = attached(artifact, "-javadoc.jar");
    if (artifact.equals("errand-rules")) {
      assertThat(javadoc).doesNotExist();
    } else {
      assertThat(packagesWith("/package-summary.html", javadoc))
          .hasSameElementsAs(packages.stream().filter(it -> !it.contains(".internal")).toList());
    }
  }

  @ParameterizedTest
  @MethodSource("published")
  void jarDoesNotRecordWhenItWasBuilt(String artifact) throws Exception {
    String fixed = select(ROOT.resolve("pom.xml"), "//project.build.outputTimestamp").get(0);

    try (ZipFile jar = new ZipFile(Installed.file(artifact, ".jar").toFile())) {
      assertThat(jar.stream().map(ZipEntry::getTimeLocal))
          .containsOnly(LocalDateTime.parse(fixed.replace("Z", "")));
    }
  }

  @ParameterizedTest
  @MethodSource("dev.errand.integration.packaging.Jdk#all")
  void errandJarRunsTheDemoAloneInAnotherDirectory(Jdk jdk, @TempDir Path directory)
      throws Exception {
    Files.copy(ROOT.resolve("cli/target/errand.jar"), directory.resolve("errand.jar"));

    String output = jdk.java(directory, "-jar", "errand.jar", "demo", "--out", "manifest");

    assertThat(output).contains("Hashed 1 file ");
    assertThat(jdk.run(directory, List.of("sha256sum", "-c", "manifest")))
        .isEqualTo("errand.jar: OK\n");
  }

  /** The invoker plugin installs only a module's main jar. */
  private static Path attached(String artifact, String ending) {
    return Stream.of("", "extensions", "support")
        .map(folder -> ROOT.resolve(folder).resolve(artifact.substring("errand-".length())))
        .filter(Files::isDirectory)
        .findFirst()
        .orElseThrow()
        .resolve("target")
        .resolve(Installed.file(artifact, ending).getFileName());
  }

  private static ModuleDescriptor module(String artifact) {
    ModuleFinder finder = ModuleFinder.of(Installed.file(artifact, ".jar"));
    return finder.findAll().iterator().next().descriptor();
  }

  private static List<String> packagesWith(String ending, Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(ending))
          .map(name -> name.substring(0, name.lastIndexOf('/')).replace('/', '.'))
          .toList();
    }
  }

  private static List<String> select(Path pom, String query) throws Exception {
    Document document =
        DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(pom.toFile());
    List<String> texts = new ArrayList<>();
    XPathFactory.newDefaultInstance()
        .newXPath()
        .evaluateExpression(query, document, XPathNodes.class)
        .forEach(node -> texts.add(node.getTextContent()));
    return texts;
  }
}
