package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jars;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A jar of Spring's listeners, added to an application that does not have them. */
class LoadingIT {
  private static final String HEARD = "main plugin";
  private static final String CLOSED = "eventweaver-control plugin closed";

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(Boot.class)
  void itsListenersHearOnceUntilTheyAreReplacedOrDetached(Boot boot) throws IOException {
    Path plugin = jar("plugin.jar", true);
    Jvm jvm =
        boot.bareJvm()
            .classPath(jar("application.jar", false), Project.CORE)
            .classPath(boot.jars(name -> true).toArray())
            // Spring's reflection caches hold the plugin's classes softly.
            .flags("-XX:SoftRefLRUPolicyMSPerMB=0")
            .agent("listeners=" + plugin);
    try (Child application = jvm.start("owned.Running")) {
      application.await("ready");
      assertThat(pluginNotes(application, "from the start")).containsExactly(HEARD);

      Jvm.onCurrentJdk().cli("load", application.pid(), plugin.toString()).succeeded();
      assertThat(pluginNotes(application, "replaced")).containsExactly(CLOSED, HEARD);

      Jvm.onCurrentJdk().cli("detach", application.pid()).succeeded();
      assertThat(pluginNotes(application, "detached")).containsExactly(CLOSED);
      assertThat(step(application, "collect")).containsExactly("main agent false");
      assertThat(agentLines(application.finish().succeeded()))
          .noneMatch(line -> line.contains("fault"));
    }
  }

  private Path jar(String name, boolean plugin) throws IOException {
    Map<String, byte[]> files = Jars.read(Boot.FIXTURES);
    files.keySet().removeIf(path -> path.startsWith("plugin/") != plugin);
    return Jars.write(directory.resolve(name), files);
  }

  private static List<String> pluginNotes(Child application, String name) {
    return step(application, name).stream().filter(note -> note.contains("plugin")).toList();
  }
}
