package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An agent that comes after the context has started, and leaves again. */
class AttachingIT {
  @ParameterizedTest
  @EnumSource(Boot.class)
  void findsWhatExistsAndLeavesNothing(Boot boot) {
    Jvm jvm = boot.jvm().classPath(Project.CORE).flags("-XX:+EnableDynamicAgentLoading");
    try (Child application = jvm.start("owned.Running")) {
      application.await("ready");
      String pid = application.pid();
      cli("attach", pid);
      assertThat(Output.listeners(List.of("listener", "owner", "instances"), "listeners", pid))
          .containsExactlyInAnyOrder(
              "owned.Routes$Both#onApplicationEvent | running | 1",
              "owned.Routes$ByInterface#onApplicationEvent | running | 4",
              "owned.Routes$ByMethod#on | running | 6",
              "owned.Routes$Advised#on | running | 1",
              "owned.Owned$CoreBean#on | core | 1");
      assertThat(step(application, "placed")).isEmpty();
      assertThat(Output.why(application, "owned.Owned$Placed"))
          .anyMatch(
              line ->
                  line.matches("owned.Owned.Stray#last \\| no \\| it is not a bean.*adopt=owned"));
      assertThat(step(application, "core")).containsExactly("main core bean true");

      cli("attach", pid, "adopt=owned,trace=log,async=*$Placed");
      List<String> all = new ArrayList<>(AdoptingIT.OWNED);
      all.add("main added's method");
      assertThat(step(application, "adopted")).containsExactlyInAnyOrderElementsOf(all);
      application.awaitError("owned.Routes$Advised#on");
      assertThat(step(application, "core")).containsExactly("main core bean true");

      application.send("placed");
      assertThat(application.awaitError("Stray#last")).contains("eventweaver-worker");
      step(application, "settled");

      cli("detach", pid);
      assertThat(step(application, "detached"))
          .containsExactlyInAnyOrderElementsOf(AdoptingIT.OWNED);
      assertThat(step(application, "core")).isEmpty();
      assertThat(step(application, "collect")).containsExactly("main agent false");
      assertThat(agentLines(application.finish().succeeded()))
          .noneMatch(line -> line.contains("fault"));
    }
  }

  @Test
  void switchingUnderLoadLosesRepeatsAndReordersNothing() {
    try (Child application = Boot.V4_2.jvm().agent("").start("moved.Busy")) {
      application.await("ready");
      for (String mode : List.of("async", "sync", "async", "reset", "async")) {
        cli("mode", application.pid(), mode, "moved.Busy#on");
      }
      cli("detach", application.pid());
      assertThat(step(application.finish().quiet(), "end"))
          .containsExactly("main in order true", "main complete true", "main moved true");
    }
  }

  private static void cli(String... arguments) {
    Jvm.onCurrentJdk().cli(arguments).succeeded();
  }
}
