package dev.errand.integration;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Reads the compiled source of every module in the reactor. A class's folder is its module. */
class ModuleDirectionsTest {
  private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
  private static final Set<String> UNPUBLISHED =
      Set.of("examples", "benchmarks", "chaos", "servers");
  private static final Map<String, Set<String>> MAY_USE =
      Map.ofEntries(
          entry("api", Set.of()),
          entry("core", Set.of("api")),
          entry("rules", Set.of("api")),
          entry("transport-memory", Set.of("api", "rules")),
          entry("transport-redis", Set.of("api")),
          entry("transport-rabbitmq", Set.of("api")),
          entry("store-jdbc", Set.of("api", "rules")),
          entry("testkit", Set.of("api", "core", "transport-memory")),
          entry("dashboard", Set.of("api", "core")),
          entry("webhooks", Set.of("api", "core")),
          entry(
              "cli",
              Set.of(
                  "api",
                  "core",
                  "rules",
                  "transport-memory",
                  "transport-redis",
                  "transport-rabbitmq",
                  "store-jdbc",
                  "dashboard",
                  "webhooks")));

  private static JavaClasses source;

  @BeforeAll
  static void readEveryModule() throws IOException {
    List<Path> folders =
        Pattern.compile("<module>(.+)</module>")
            .matcher(Files.readString(ROOT.resolve("pom.xml")))
            .results()
            .map(module -> ROOT.resolve(module.group(1)))
            .filter(folder -> Files.exists(folder.resolve("src/main/java")))
            .map(folder -> folder.resolve("target/classes"))
            .toList();
    source = new ClassFileImporter().importPaths(folders);
  }

  @Test
  void everyModuleIsReadAndHasAPlaceInTheTable() {
    assertThat(source.stream().map(ModuleDirectionsTest::module).distinct())
        .containsAll(MAY_USE.keySet())
        .allMatch(module -> MAY_USE.containsKey(module) || UNPUBLISHED.contains(module));
  }

  @Test
  void modulesDependInOneDirection() {
    assertThat(betweenModules())
        .isNotEmpty()
        .filteredOn(use -> !mayUse(module(use.getOriginClass()), module(target(use))))
        .isEmpty();
  }

  @Test
  void noModuleReachesIntoTheInternalsOfAnother() {
    assertThat(betweenModules())
        .filteredOn(use -> target(use).getPackageName().matches(".*\\.internal(\\..*)?"))
        .filteredOn(use -> !target(use).getPackageName().equals("dev.errand.internal"))
        .isEmpty();
  }

  /**
   * The packages of api are one vocabulary, whose types name each other: Errand gives DeadLetters,
   * which gives a RunStatus. They use no other module, so no wider cycle can pass through them.
   */
  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("(**)")
        .should()
        .beFreeOfCycles()
        .check(
            source.that(
                DescribedPredicate.describe(
                    "are outside api", type -> !module(type).equals("api"))));
  }

  @Test
  void apiDependsOnNothingButJspecify() {
    classes()
        .that(DescribedPredicate.describe("are in api", type -> module(type).equals("api")))
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.errand..", "java..", "org.jspecify..")
        .check(source);
  }

  private static boolean mayUse(String user, String used) {
    return UNPUBLISHED.contains(user) || MAY_USE.getOrDefault(user, Set.of()).contains(used);
  }

  private static List<Dependency> betweenModules() {
    return source.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> source.contain(target(use).getName()))
        .filter(use -> !module(use.getOriginClass()).equals(module(target(use))))
        .toList();
  }

  private static JavaClass target(Dependency use) {
    return use.getTargetClass().getBaseComponentType();
  }

  private static String module(JavaClass type) {
    String file = ROOT.relativize(Path.of(type.getSource().orElseThrow().getUri())).toString();
    return Path.of(file.substring(0, file.indexOf("target"))).getFileName().toString();
  }
}
