package dev.eventweaver.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackagingIT {
  private static final String VERSION = System.getProperty("test.version");

  @TempDir Path directory;

  @Test
  void coreIsANamedModuleThatRequiresNothing() {
    ModuleDescriptor module =
        ModuleFinder.of(Project.CORE).find("dev.eventweaver").orElseThrow().descriptor();

    assertThat(module.requires())
        .filteredOn(each -> !each.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
        .map(ModuleDescriptor.Requires::name)
        .containsExactly("java.base");
  }

  @Test
  void theAgentCarriesItsLibrariesLicences() throws IOException {
    Map<String, byte[]> files = Jars.read(Project.AGENT);
    String notice = new String(files.get("META-INF/THIRD-PARTY.md"), UTF_8);

    assertThat(files)
        .containsKeys(
            "META-INF/LICENSE",
            "META-INF/licenses/byte-buddy/licenses/ASM",
            "META-INF/licenses/slf4j-simple/LICENSE.txt");
    assertThat(files.keySet())
        .filteredOn(name -> name.matches("private/lib/.*\\.jar"))
        .isNotEmpty()
        .allMatch(name -> notice.contains(name.replaceAll(".*/|[-.].*", "")));
  }

  /** Builds against a repository of its own, so that the user's is neither trusted nor changed. */
  @Test
  void aSeparateProjectRunsItsTestsUnderTheAgent() throws IOException {
    Path repository = directory.resolve("my repository");
    install(repository, "eventweaver-parent", "pom.xml", null);
    install(repository, "eventweaver-core", "core/pom.xml", Project.CORE);
    install(repository, "eventweaver", "agent/pom.xml", Project.AGENT);
    String snippet =
        Files.readString(Project.ROOT.resolve("docs/getting-started.md"))
            .split("```xml\n", -1)[1]
            .split("```", -1)[0];
    Files.writeString(
        directory.resolve("pom.xml"),
        """
        <project>
          <modelVersion>4.0.0</modelVersion>
          <groupId>shop</groupId><artifactId>shop</artifactId><version>1</version>
          <properties><maven.compiler.release>17</maven.compiler.release></properties>
          <repositories><repository><id>cache</id><url>%1$s</url></repository></repositories>
          <pluginRepositories><pluginRepository><id>cache</id><url>%1$s</url></pluginRepository></pluginRepositories>
          %2$s
        </project>
        """
            .formatted(Path.of(System.getProperty("test.repository")).toUri(), snippet));
    Files.writeString(
        Files.createDirectories(directory.resolve("src/test/java")).resolve("ShopTest.java"),
        """
        class ShopTest {
          String heard;

          @dev.eventweaver.EventListener
          void on(String event) { heard = event; }

          @org.junit.jupiter.api.Test
          void hears() {
            dev.eventweaver.Events.publishEvent("tea");
            org.junit.jupiter.api.Assertions.assertEquals("tea", heard);
          }
        }
        """);

    ProcessBuilder maven =
        new ProcessBuilder(
            Path.of(System.getProperty("test.maven"), "bin", "mvn").toString(),
            "-B",
            "-ntp",
            "-Dmaven.repo.local=" + repository,
            "initialize",
            "org.apache.maven.plugins:maven-compiler-plugin:3.16.0:testCompile",
            "surefire:test");
    maven.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1");

    assertThat(Child.start(maven.directory(directory.toFile())).finish().succeeded().stdout())
        .contains("Tests run: 1, Failures: 0, Errors: 0");
  }

  private static void install(Path repository, String artifact, String pom, Path jar)
      throws IOException {
    Path folder =
        Files.createDirectories(repository.resolve("dev/eventweaver/" + artifact + "/" + VERSION));
    Files.copy(Project.ROOT.resolve(pom), folder.resolve(artifact + "-" + VERSION + ".pom"));
    if (jar != null) {
      Files.copy(jar, folder.resolve(artifact + "-" + VERSION + ".jar"));
    }
  }
}
