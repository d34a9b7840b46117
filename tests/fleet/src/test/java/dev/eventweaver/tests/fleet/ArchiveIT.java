package dev.eventweaver.tests.fleet;

import static dev.eventweaver.tests.fleet.Replicas.MAILER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The built archive, unpacked outside the checkout. */
@EnabledOnOs(OS.LINUX)
class ArchiveIT {
  @TempDir Path folder;
  private Path home;

  @BeforeEach
  void unpack() throws Exception {
    String version = Jvm.onCurrentJdk().cli("--version").quiet().stdout();
    String name = version.replace(' ', '-');
    Path place = Files.createDirectory(folder.resolve("my tools"));
    home = place.resolve(name);
    shell("tar -xzf '" + Project.ROOT + "/dist/target/" + name + ".tar.gz' -C 'my tools'").quiet();
    Path bin = Files.createDirectory(folder.resolve("bin"));
    Files.createSymbolicLink(
        bin.resolve("eventweaver"), bin.relativize(home.resolve("eventweaver")));
  }

  @Test
  void theLauncherWorksThroughALinkWhateverTheApplicationsEnvironmentIs() {
    assertThat(home.resolve("LICENSE")).hasSameTextualContentAs(Project.ROOT.resolve("LICENSE"));
    assertThat(home.resolve("prometheus-alerts.yml")).content().contains("EventweaverDeadLetters");
    try (Child replica = Replicas.start(Jvm.onCurrentJdk())) {
      assertThat(
              shell(
                      "JAVA_TOOL_OPTIONS=-XX:+NoSuchFlag eventweaver listeners --attach "
                          + replica.pid()
                          + " '*'")
                  .quiet()
                  .stdout())
          .contains(MAILER);
    }
    assertThat(shell("eventweaver top").exit()).isEqualTo(2);
    assertThat(shell("JAVA_HOME=/nowhere eventweaver ps").stderr())
        .contains("/nowhere/bin/java", "JAVA_HOME");
  }

  @Test
  void bashCompletesCommandsAndTheirOptions() {
    assertThat(complete("lis")).isEqualTo("listeners");
    assertThat(complete("top --at")).isEqualTo("--attach");
    assertThat(complete("mode --at")).isEmpty();
    assertThat(home.resolve("completion.zsh")).content().contains("ZSH_VERSION");
  }

  private String complete(String typed) {
    return shell(
            """
            source '%s/completion.bash'
            COMP_LINE='eventweaver %s'; COMP_WORDS=($COMP_LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _complete_eventweaver; echo "${COMPREPLY[@]}"
            """
                .formatted(home, typed))
        .succeeded()
        .stdout();
  }

  private Result shell(String script) {
    ProcessBuilder builder = new ProcessBuilder("bash", "-c", script).directory(folder.toFile());
    Map<String, String> environment = builder.environment();
    environment.put("JAVA_HOME", Jdk.current().home().toString());
    environment.put("PATH", folder.resolve("bin") + ":" + environment.get("PATH"));
    return Child.start(builder).finish();
  }
}
