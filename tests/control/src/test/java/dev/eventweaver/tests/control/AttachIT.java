package dev.eventweaver.tests.control;

import static dev.eventweaver.tests.control.Operator.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.Idle;
import fixture.Shop;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What attach accepts and refuses. A refused process must come to no harm. */
@EnabledOnOs(OS.LINUX)
class AttachIT {
  @TempDir Path directory;

  @Test
  void aProcessThatIsNoJvmIsNotSignalled() {
    String pid;
    // It handles SIGQUIT, as a JVM does, and would tell.
    try (Child shell =
        Child.start(
            new ProcessBuilder(
                "sh", "-c", "trap 'echo signalled' QUIT; echo ready; read line; true", "java"))) {
      shell.await("ready");
      assertFails(new Operator(shell).run("attach"), 1, "is not a JVM");
      assertUnharmed(shell);
      pid = shell.pid();
    }
    assertFails(Jvm.onCurrentJdk().cli("listeners", pid), 1, "There is no process " + pid);
  }

  @Test
  void anotherUsersJvmIsLeftAlone() throws Exception {
    assumeTrue(succeeds("setpriv", "--reuid=65534", "true"), "needs the right to change user");
    copyIdle();
    assertThat(succeeds("chmod", "-R", "a+rX", directory.toString())).isTrue();
    try (Child other =
        Child.start(
            new ProcessBuilder(
                "setpriv",
                "--reuid=65534",
                java(),
                "-XX:-UsePerfData",
                "-cp",
                directory.toString(),
                "fixture.Idle"))) {
      other.await("ready");
      assertFails(new Operator(other).run("attach"), 1, "another user", "sudo -u");
      assertThat(Jvm.onCurrentJdk().cli("ps").succeeded().out())
          .noneMatch(line -> line.strip().startsWith(other.pid() + " "));
      assertUnharmed(other);
    }
  }

  @Test
  void aJvmThatForbidsItIsNotSignalled() throws Exception {
    Path flags =
        Files.writeString(directory.resolve("flags"), "# hardened\n-XX:+DisableAttachMechanism\n");
    assertRefused(
        Jvm.onCurrentJdk().flags("-XX:-UsePerfData", "-Xrs", "@" + flags),
        "-XX:+DisableAttachMechanism",
        "-javaagent");
    assertRefused(
        Jvm.onCurrentJdk().env("JAVA_TOOL_OPTIONS", "-XX:-EnableDynamicAgentLoading"),
        "-XX:-EnableDynamicAgentLoading",
        "-javaagent");
    // This file is not read by the command, which still sees that SIGQUIT would be fatal.
    Path hidden = Files.writeString(directory.resolve("hidden"), "+DisableAttachMechanism\n");
    assertRefused(
        Jvm.onCurrentJdk().flags("-Xrs", "-XX:Flags=" + hidden), "does not handle SIGQUIT");
    assertRefused(
        Jvm.onCurrentJdk().flags("-XX:Flags=" + hidden),
        "does not support the attach",
        "-javaagent");
  }

  @Test
  void aSuspendedJvmIsNotWaitedFor() {
    try (Child idle = idle(Jvm.onCurrentJdk())) {
      assertThat(succeeds("sh", "-c", "kill -STOP " + idle.pid())).isTrue();
      assertFails(new Operator(idle).run("attach"), 1, "is suspended", "kill -CONT");
      assertThat(succeeds("sh", "-c", "kill -CONT " + idle.pid())).isTrue();
      assertUnharmed(idle);
    }
  }

  @Test
  void aJavaWithoutTheAttachModuleCanDoAllButAttach() {
    try (Child idle = idle(Jvm.onCurrentJdk().flags("-Xrs"))) {
      assertFails(bareJre().cli("attach", idle.pid()), 1, "jdk.attach", "full JDK");
      new Operator(idle).run("attach").quiet();
      bareJre().cli("detach", idle.pid()).quiet();
      assertUnharmed(idle);
    }
  }

  @Test
  void aUniqueNameStandsForTheProcessId() throws Exception {
    String name = "named-" + directory.getFileName();
    Path jar = directory.resolve(name + ".jar");
    CommandsIT.tool(
        "jar",
        "cfe",
        jar.toString(),
        "fixture.Idle",
        "-C",
        Project.locationOf(Idle.class).toString(),
        "fixture/Idle.class");
    try (Child first = Jvm.onCurrentJdk().start("-jar", jar.toString());
        Child second = Jvm.onCurrentJdk().start("-jar", jar.toString())) {
      first.await("ready");
      second.await("ready");
      assertFails(
          Jvm.onCurrentJdk().cli("attach", name), 1, "Several JVMs", first.pid(), second.pid());
      assertUnharmed(second);
      assertThat(Jvm.onCurrentJdk().cli("attach", name).quiet().stdout())
          .contains("JVM " + first.pid());
      assertUnharmed(first);
    }
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void theJarWorksUnderAnyPathAndOptionsOfAnyLength(Jdk jdk) throws Exception {
    String rules =
        IntStream.range(0, 300)
            .mapToObj(i -> "sync=some.other.Listener" + i)
            .collect(Collectors.joining(","));
    // This JVM's locale has no accents.
    try (Child shop = Jvm.on(jdk).env("LC_ALL", "C").start(Shop.class)) {
      shop.await("ready");
      int order = 0;
      for (String folder : List.of("é, a=b", "two words, one comma")) {
        String jar = directory + "/" + folder + "/my agent.jar";
        // Through a script, so that the locale of this test's own JVM does not matter.
        Path script =
            Files.writeString(
                directory.resolve("attach.sh"),
                "export LC_ALL=C.UTF-8; mkdir '%s/%s' && cp '%s' '%s' && '%s' -jar '%s' attach %s '%s,async=*Mailer*' exclude='*Books'"
                    .formatted(
                        directory,
                        folder,
                        Project.AGENT,
                        jar,
                        jdk.tool("java"),
                        jar,
                        shop.pid(),
                        rules));
        Result attached =
            Child.start(new ProcessBuilder("sh", script.toString())).finish().succeeded();
        assertThat(attached.stdout()).contains("2 listeners in core");
        shop.send("order");
        assertThat(shop.await("mail " + ++order)).contains("eventweaver-worker");
        assertThat(Wire.ask(shop, "{'command':'detach'}")).contains("classesRestored");
      }
      assertThat(Wire.directory(Path.of("/tmp")))
          .isDirectoryNotContaining(
              file -> file.getFileName().toString().startsWith(shop.pid() + "."));
      shop.finish().succeeded();
    }
  }

  @Test
  void aJvmWithItsOwnTmpAndProcessIdsIsReached() throws Exception {
    assumeTrue(
        succeeds("unshare", "--mount", "--pid", "--fork", "--mount-proc", "true"),
        "needs the right to make namespaces");
    copyIdle();
    String inside =
        "mount -t tmpfs tmpfs /tmp && cp -r fixture /tmp && cd /tmp && exec "
            + java()
            + " fixture.Idle";
    try (Child container =
        Child.start(
            new ProcessBuilder(
                    "unshare",
                    "--mount",
                    "--pid",
                    "--kill-child",
                    "--mount-proc",
                    "sh",
                    "-c",
                    inside)
                .directory(directory.toFile()))) {
      container.await("ready");
      String pid =
          ""
              + ProcessHandle.of(Long.parseLong(container.pid()))
                  .orElseThrow()
                  .children()
                  .findAny()
                  .orElseThrow()
                  .pid();
      assertThat(Jvm.onCurrentJdk().cli("attach", pid).quiet().stdout()).contains("Attached");
      Jvm.onCurrentJdk().cli("detach", pid).quiet();
      assertUnharmed(container);
    }
  }

  private void copyIdle() throws Exception {
    Files.copy(
        Project.locationOf(Idle.class).resolve("fixture/Idle.class"),
        Files.createDirectory(directory.resolve("fixture")).resolve("Idle.class"));
  }

  private static void assertRefused(Jvm jvm, String... texts) {
    try (Child idle = idle(jvm)) {
      assertFails(new Operator(idle).run("attach"), 1, texts);
      assertUnharmed(idle);
    }
  }

  /** A signalled JVM would have died, or printed its threads. */
  private static void assertUnharmed(Child child) {
    assertThat(child.finish().succeeded().out()).containsExactly("ready");
  }

  private static Child idle(Jvm jvm) {
    Child idle = jvm.start(Idle.class);
    idle.await("ready");
    return idle;
  }

  private static Jvm bareJre() {
    return Jvm.onCurrentJdk().flags("--limit-modules", "java.base,java.instrument");
  }

  private static String java() {
    return Jdk.current().tool("java").toString();
  }

  private static boolean succeeds(String... command) {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.command().add(0, "env");
    return Child.start(builder).finish().exit() == 0;
  }
}
