package dev.eventweaver.agent;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Hello;
import fixture.Threads;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ShellIT {
  @TempDir Path directory;

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void saysNothingAndShowsNothingButItsLauncher(Jdk jdk) {
    Result result =
        Jvm.on(jdk)
            .agent("")
            .run(
                Hello.class,
                "net.bytebuddy.jar.asm.ClassReader",
                "org.slf4j.Logger",
                "dev.eventweaver.slf4j.Logger",
                "picocli.CommandLine",
                "dev.eventweaver.agent.Agent",
                "dev.eventweaver.launcher.Launcher");

    assertThat(result.quiet().out())
        .containsExactly("hello world", "sees dev.eventweaver.launcher.Launcher");
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void namesBadOptionsAndStillStarts(Jdk jdk) {
    Result result =
        Jvm.on(jdk).agent("asnyc=*,trace=lgo,queue=many,contrl").run(Hello.class).succeeded();

    assertThat(result.out()).containsExactly("hello world");
    assertThat(result.err())
        .satisfiesExactly(
            line -> assertThat(line).contains("\"asnyc\"", "Did you mean async?"),
            line -> assertThat(line).contains("trace=lgo", "the nearest is log"),
            line -> assertThat(line).contains("queue=many", "a whole number"),
            line -> assertThat(line).contains("\"contrl\"", "nearest key is control"));
  }

  @Test
  void readsFileVariablePropertyAndArgument() throws IOException {
    Path config =
        Files.writeString(
            directory.resolve("règles, v2.conf"),
            "# all\r\nASYNC = \"*\"\r\nsync=*Stubborn\r\n",
            StandardCharsets.UTF_16);

    Result result =
        Jvm.onCurrentJdk()
            .env("EVENTWEAVER_SYNC", "*Stock,*Mailer")
            .flags("-Deventweaver.async=*Stock")
            .agent("config=" + config + ",sync=reserve")
            .run(Threads.class);

    assertThat(result.quiet().out())
        .containsExactly(
            "index worker",
            "mail main",
            "receipt main",
            "refund worker",
            "reserve main",
            "stubborn main");
  }

  @Test
  void givenTwiceItInstallsOnceAndTakesBothSetsOfOptions() throws IOException {
    Path copy = Files.copy(Project.AGENT, directory.resolve("copy.jar"));
    Path file = directory.resolve("trace.jsonl");

    Result result =
        Jvm.onCurrentJdk()
            .agent("async=*")
            .flags("-javaagent:" + copy + "=trace=" + file)
            .run(Hello.class)
            .succeeded();

    assertThat(result.out()).containsExactly("hello world");
    assertThat(result.errors("not installed a second time")).hasSize(1);
    assertThat(Trace.read(file).ofType("delivery"))
        .singleElement()
        .matches(each -> each.get("mode").equals("queued"));
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void worksCopiedAloneAndRenamed(Jdk jdk) throws IOException {
    Path jar =
        Files.createDirectory(directory.resolve("mes outils, été #1 100%")).resolve("ew+1.jar");
    Files.copy(Project.AGENT, jar);

    assertThat(Jvm.on(jdk).flags("-javaagent:" + jar + "=async=*").run(Hello.class).quiet().out())
        .containsExactly("hello world");
  }

  /** An agent that runs first, and makes the JVM claim to be Java 11. */
  public static final class OldJava {
    private OldJava() {}

    public static void premain(String argument) {
      System.setProperty("java.specification.version", "11");
    }
  }

  @Test
  void staysOutOfTheWayOnAnOldJava() throws IOException {
    Path old =
        Jars.write(
            directory.resolve("old.jar"),
            Map.of(
                "META-INF/MANIFEST.MF",
                ("Premain-Class: " + OldJava.class.getName() + "\n").getBytes(UTF_8)));

    Result result =
        Jvm.onCurrentJdk()
            .flags("-javaagent:" + old)
            .agent("trace=log")
            .run(Hello.class)
            .succeeded();

    assertThat(result.out()).isEmpty();
    assertThat(result.err()).singleElement().asString().contains("Needs Java 17", "Java 11");
  }

  @Test
  void theJarHasTheRootManifestAndOnlyAJava8LauncherInSight() throws IOException {
    Map<String, byte[]> files = Jars.read(Project.AGENT);

    assertThat(files.get("META-INF/MANIFEST.MF"))
        .isEqualTo(Files.readAllBytes(Project.ROOT.resolve("MANIFEST.MF")));
    assertThat(files.keySet())
        .filteredOn(name -> name.endsWith(".class"))
        .isNotEmpty()
        .allMatch(name -> name.startsWith("dev/eventweaver/launcher/") && files.get(name)[7] == 52);
  }
}
