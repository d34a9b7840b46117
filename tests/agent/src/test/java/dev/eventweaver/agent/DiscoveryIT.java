package dev.eventweaver.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.Hello;
import fixture.Host;
import fixture.Scanning;
import fixture.awkward.Awkward;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DiscoveryIT {
  private static final Path CLASSES = Project.locationOf(Scanning.class);

  @TempDir Path directory;

  private static void assertScanned(Result result) {
    assertThat(result.succeeded().out())
        .containsExactlyInAnyOrderElementsOf(
            Stream.of("Early", "Late", "Hidden", "Singleton", "Statics")
                .flatMap(name -> Stream.of(name + " first", name + " second"))
                .toList());
    assertThat(result.err())
        .satisfiesExactly(
            line ->
                assertThat(line).contains("NeedsArguments", "no constructor without parameters"),
            line -> assertThat(line).contains("Throws", "no database"));
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void scansADirectory(Jdk jdk) {
    assertScanned(
        Jvm.on(jdk)
            .agent("scan=fixture.scanned,scan=fixture.scanned.Listeners$Hidden")
            .run(Scanning.class));
  }

  @Test
  void scansAJarWithNoManifestAndNoDirectoryEntries() throws IOException {
    Path jar = Jars.write(directory.resolve("my app.jar"), Jars.read(CLASSES));

    assertScanned(
        Jvm.onCurrentJdk()
            .agent("scan=fixture.scanned")
            .classPath(jar, Project.CORE)
            .start(Scanning.class.getName())
            .finish());
  }

  @Test
  void scansABootFatJar() throws IOException {
    Map<String, byte[]> files =
        Jars.read(Project.locationOf(org.springframework.boot.loader.launch.JarLauncher.class));
    files
        .keySet()
        .removeIf(name -> name.startsWith("META-INF/") && !name.startsWith("META-INF/services/"));
    files.put(
        "META-INF/MANIFEST.MF",
        "Main-Class: org.springframework.boot.loader.launch.JarLauncher\nStart-Class: fixture.Scanning\n"
            .getBytes(UTF_8));
    files.put("BOOT-INF/classes/", new byte[0]);
    files.put("BOOT-INF/classes/fixture/scanned/", new byte[0]);
    Jars.read(CLASSES).forEach((name, bytes) -> files.put("BOOT-INF/classes/" + name, bytes));
    files.put("BOOT-INF/lib/core.jar", Files.readAllBytes(Project.CORE));
    Path jar = Jars.write(directory.resolve("fat.jar"), files);

    assertScanned(
        Jvm.onCurrentJdk().agent("scan=fixture.scanned").start("-jar", jar.toString()).finish());

    // Options on a second -javaagent wait for the fat jar's loader as well.
    Result twice =
        Jvm.onCurrentJdk()
            .agent("")
            .agent("scan=fixture.scanned")
            .start("-jar", jar.toString())
            .finish();
    assertThat(twice.err().get(0)).contains("Already at work");
    assertScanned(
        new Result(twice.exit(), twice.out(), twice.err().subList(1, twice.err().size())));
  }

  @Test
  void addsAJarOfListenersThatIsNotOnTheClassPath() throws IOException {
    Map<String, byte[]> files = Jars.read(CLASSES);
    files
        .keySet()
        .removeIf(
            name ->
                !name.matches("fixture/scanned/Listeners(\\$(Printing|Hidden|Statics))?.class"));
    Path extra = Jars.write(directory.resolve("extra.jar"), files);
    Path application = jarOf("fixture/Hello.class");

    Result result =
        Jvm.onCurrentJdk()
            .agent("listeners=" + extra)
            .classPath(application, Project.CORE)
            .start(Hello.class.getName())
            .finish();

    assertThat(result.quiet().out())
        .containsExactlyInAnyOrder("hello world", "Hidden world", "Statics world");
  }

  @Test
  void aScanSurvivesAnErrorAndAConstructorThatWaitsForAPublisher() {
    Result result = Jvm.onCurrentJdk().agent("scan=fixture.awkward").run(Awkward.class).succeeded();
    assertThat(result.out()).containsExactly("heard by 1");
    assertThat(result.err())
        .satisfiesExactly(
            line -> assertThat(line).contains("Broken is not constructed", "no provider"),
            line -> assertThat(line).contains("takes over 5 s"));
  }

  @Test
  void aReloadedJarAndALaterScanHearNothingTwice() throws IOException {
    String plugin = jarOf("fixture/plugin/Plugin.class").toString();
    try (Child host =
        Jvm.onCurrentJdk()
            .agent("listeners=" + plugin)
            .classPath(jarOf("fixture/Host.class"), Project.CORE)
            .start(Host.class.getName())) {
      host.await("ready");
      Jvm.onCurrentJdk().cli("load", host.pid(), plugin).succeeded();
      Jvm.onCurrentJdk().cli("attach", host.pid(), "scan=fixture.Host").succeeded();
      assertThat(host.finish().quiet().out())
          .containsExactly(
              "constructing 1", "ready 2", "constructing 2", "closing 2", "end 2", "closing 1");
    }
  }

  private Path jarOf(String classFile) throws IOException {
    return Jars.write(
        directory.resolve(Path.of(classFile).getFileName() + ".jar"),
        Map.of(classFile, Files.readAllBytes(CLASSES.resolve(classFile))));
  }

  @Test
  void saysWhenThereIsNothingToFind() throws IOException {
    Path text = Files.writeString(directory.resolve("text.jar"), "not a jar");

    Result result =
        Jvm.onCurrentJdk()
            .agent("scan=no.such,listeners=absent.jar,listeners=" + text)
            .run(Hello.class)
            .succeeded();

    assertThat(result.out()).containsExactly("hello world");
    assertThat(result.err())
        .satisfiesExactly(
            line -> assertThat(line).contains("scan=no.such found no listener"),
            line -> assertThat(line).contains("Cannot read", "absent.jar"),
            line -> assertThat(line).contains("text.jar is not a jar"));
  }
}
