package dev.eventweaver.tests.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.Events;
import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HidingIT {
  @ParameterizedTest
  @CsvSource({"async, spring, spring", "defer, core, spring", "async, core, core"})
  void aListenerThatIsHiddenLateHearsItsBacklogFirst(String mode, String owner, String publisher) {
    try (Child application =
        Boot.V4_2
            .jvm()
            .classPath(Project.locationOf(Events.class))
            .agent(mode + "=*#hear")
            .start("corners.Backlog", owner, publisher)) {
      application.await("ready");
      Jvm.onCurrentJdk().cli("attach", application.pid(), "hide=*#hear").succeeded();
      application.send("go on");

      assertThat(application.await("heard")).isEqualTo("heard [1, 2, 3 main]");
      application.finish().succeeded();
    }
  }
}
