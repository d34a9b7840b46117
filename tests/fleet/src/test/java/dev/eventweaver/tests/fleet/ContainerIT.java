package dev.eventweaver.tests.fleet;

import static dev.eventweaver.tests.fleet.Replicas.MAILER;
import static dev.eventweaver.tests.fleet.Replicas.WORKER;
import static dev.eventweaver.tests.fleet.Replicas.order;
import static dev.eventweaver.tests.fleet.Replicas.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import fixture.HealthCheck;
import fixture.Replica;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One environment for all JVMs, and hardened ones. */
@EnabledOnOs(OS.LINUX)
class ContainerIT {
  private static final String OUTPUTS = "trace=t.jsonl,report=r.html";

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void toolsAndOurCommandLineGetNoAgentButASourceProgramDoes(Jdk jdk) throws Exception {
    ProcessBuilder jcmd = new ProcessBuilder(jdk.tool("jcmd").toString(), "-h");
    jcmd.directory(folder.toFile()).environment().put("JAVA_TOOL_OPTIONS", agent(OUTPUTS));
    assertThat(Child.start(jcmd).finish().stdout()).contains("Usage: jcmd");
    Path copy = Files.copy(Project.AGENT, folder.resolve("copy.jar"));
    inContainer(jdk, OUTPUTS).start("-jar", "copy.jar", "--version").finish().succeeded();
    Files.delete(copy);
    assertThat(files()).isEmpty();

    Files.writeString(
        folder.resolve("A.java"), "class A { public static void main(String[] a) {} }");
    Child program = inContainer(jdk, "trace=t-%p.jsonl").start("A.java");
    program.finish().succeeded();
    assertThat(files()).containsExactly("A.java", "t-" + program.pid() + ".jsonl");
  }

  @Test
  void otherJvmsLeaveTheApplicationsTraceAndReportAlone() throws Exception {
    Jdk jdk = Jdk.current();
    String second;
    try (Child application = Replicas.start(inContainer(jdk, OUTPUTS))) {
      order(application);
      List<String> before = files();
      inContainer(jdk, OUTPUTS).run(HealthCheck.class).succeeded();
      assertThat(files()).isEqualTo(before);

      try (Child job = Replicas.start(inContainer(jdk, OUTPUTS))) {
        second = job.pid();
        application.finish().succeeded();
        assertThat(job.finish().succeeded().stderr()).contains("reports to r-" + second + ".html");
      }
    }
    String trace = Files.readString(folder.resolve("t.jsonl"));
    String page = Files.readString(folder.resolve("r.html"));
    assertThat(trace).contains("\"publish\"");
    assertThat(page).contains(MAILER);

    inContainer(jdk, OUTPUTS).run(HealthCheck.class).succeeded();
    assertThat(folder.resolve("t.jsonl")).hasContent(trace);
    assertThat(folder.resolve("r.html")).hasContent(page);
    assertThat(files())
        .containsExactly("r-" + second + ".html", "r.html", "t-" + second + ".jsonl", "t.jsonl");
  }

  @Test
  void aReadOnlyTmpCostsOnlyTheChannelAndControlDirBringsItBack(@TempDir Path volume)
      throws Exception {
    assumeTrue(
        Child.start(new ProcessBuilder("env", "unshare", "--mount", "true")).finish().exit() == 0,
        "needs the right to make namespaces");
    try (Child bare = withReadOnlyTmp(volume, "-Dno.agent")) {
      assertThat(run("listeners", bare, "--attach").stderr()).contains("read-only", "control-dir");
      assertThat(bare.finish().quiet().out()).containsExactly("ready");
    }
    try (Child mute = withReadOnlyTmp(volume, agent("async=*,report=" + volume + "/r.html"))) {
      assertThat(mute.awaitError("cannot reach this JVM")).contains("Read-only", "control-dir");
      assertThat(order(mute)).contains(WORKER);
      assertThat(mute.finish().succeeded().errors("WARN")).hasSize(1);
      assertThat(volume.resolve("r.html")).content().contains(MAILER);
    }
    try (Child steered = withReadOnlyTmp(volume, agent("control-dir=" + volume))) {
      Jvm bareJre = Jvm.onCurrentJdk().flags("--limit-modules", "java.base,java.instrument");
      bareJre.cli("mode", steered.pid(), "async", MAILER).succeeded();
      assertThat(order(steered)).contains(WORKER);
      steered.finish().quiet();
    }
  }

  @Test
  void aSecurityManagerThatForbidsTheAgentIsNamedOnceWithTheRemedy() throws Exception {
    Jdk jdk = Jdk.all().get(0);
    assumeTrue(jdk.version() < 24, "needs a Java with a security manager");
    String grant = "grant { permission java.security.AllPermission; };";
    Path policy = folder.resolve("policy");
    String[] flags = {"-Djava.security.manager", "-Djava.security.policy=" + policy};

    Files.writeString(
        policy, grant.replace("grant", "grant codeBase \"file:" + Project.AGENT + "\""));
    Result refused = Jvm.on(jdk).flags(flags).agent("async=*").run(Replica.class).succeeded();
    assertThat(refused.errors("eventweaver"))
        .singleElement()
        .asString()
        .contains("runs without the agent", "security manager", grant);

    Files.writeString(policy, grant);
    try (Child replica = Replicas.start(Jvm.on(jdk).flags(flags).agent("async=*"))) {
      assertThat(order(replica)).contains(WORKER);
      assertThat(run("listeners", replica).quiet().stdout()).contains(MAILER);
      assertThat(replica.finish().succeeded().errors("eventweaver")).isEmpty();
    }
  }

  @Test
  void aFileNameThatTheLocaleCannotSpellIsNamedAsSuch() throws Exception {
    Files.writeString(folder.resolve("rules"), "trace=été.jsonl\n");
    Jvm withoutLocale = inContainer(Jdk.current(), "config=rules").env("LC_ALL", "C");
    assertThat(withoutLocale.run(HealthCheck.class).succeeded().stderr())
        .contains("line 1", "LANG=C.UTF-8");
  }

  /** In a mount namespace of its own, in which the volume stays writable. */
  private static Child withReadOnlyTmp(Path volume, String flag) {
    Child replica =
        Child.start(
            new ProcessBuilder(
                "unshare",
                "--mount",
                "sh",
                "-c",
                "mount --bind \"$0\" \"$0\" && mount --rbind /tmp /tmp && mount -o remount,bind,ro /tmp && exec \"$@\"",
                volume.toString(),
                Jdk.current().tool("java").toString(),
                flag,
                "-cp",
                Project.locationOf(Replica.class) + ":" + Project.CORE,
                Replica.class.getName()));
    replica.await("ready");
    return replica;
  }

  private Jvm inContainer(Jdk jdk, String options) {
    return Jvm.on(jdk).in(folder).env("JAVA_TOOL_OPTIONS", agent(options));
  }

  private static String agent(String options) {
    return "-javaagent:" + Project.AGENT + "=" + options;
  }

  private List<String> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }
}
