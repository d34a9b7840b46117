package dev.eventweaver.tracing;

import static dev.eventweaver.tracing.Operator.attach;
import static dev.eventweaver.tracing.Operator.steps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Trace;
import dev.eventweaver.testing.Trace.Entry;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import store.Depot;
import store.Store;

class HangingIT {
  @TempDir Path folder;

  private static List<Entry> atTheEnd(Trace trace, String field, String ending) {
    return trace.ofType("running").stream()
        .filter(entry -> entry.get("last") != null)
        .filter(entry -> field.equals("listener") == (entry.get("listener") != null))
        .filter(entry -> entry.get(field).endsWith(ending))
        .toList();
  }

  private static Child view(String command, Child application, String... more) {
    return Jvm.onCurrentJdk()
        .flags("-jar", Project.AGENT.toString(), command, application.pid())
        .start(more);
  }

  @ParameterizedTest
  @EnumSource
  void whatHangsIsShownWhetherItBeganBeforeTheAttachOrAfter(Boot boot) throws Exception {
    Path library = folder.resolve("library.jar");
    Operator.command(
        Jdk.current().tool("jar").toString(), "cf", "" + library, "-C", "" + Boot.FIXTURES, "org");
    Jvm jvm =
        boot.bareJvm()
            .classPath(library, Boot.FIXTURES)
            .classPath(boot.jars(name -> true).toArray());
    Path file = folder.resolve("t.jsonl");
    try (Child depot = jvm.start(Depot.class)) {
      steps(depot, "truck", "ship");
      attach(depot, "trace=log,trace=" + file);
      steps(depot, "train");

      assertThat(depot.awaitError("#unload")).contains("over ", "[truck]", "RUNNING");
      assertThat(depot.awaitError("#shunt"))
          .contains("[train]", "RUNNING", "WAITING at store.Depot$Yard#waitAt:")
          .doesNotContain("over ");
      steps(depot, "free");
      depot.finish().succeeded();
    }

    Trace trace = Trace.read(file);
    assertThat(atTheEnd(trace, "listener", "#unload")).isEmpty();
    assertThat(atTheEnd(trace, "listener", "#moor").get(0).fields())
        .containsEntry("before", true)
        .containsEntry("mode", "async")
        .containsEntry("event", "store.Depot$Ship");
    Entry shunt = atTheEnd(trace, "listener", "#shunt").get(0);
    assertThat(shunt.fields()).containsEntry("state", "WAITING").doesNotContainKey("before");
    assertThat(shunt.get("stack")).contains("Semaphore#acquire", "store.Depot$Yard#shunt:");
    assertThat(Long.parseLong(shunt.get("duration"))).isGreaterThan(1_000_000_000);
    Entry train = atTheEnd(trace, "event", "Train").get(0);
    assertThat(train.get("id")).isEqualTo(shunt.get("parent"));
    assertThat(train.get("site")).as("not the library's").startsWith("store.Depot#lambda$main");
  }

  @Test
  void topAndTailShowWhatHungWhileNothingWatched() {
    try (Child store = Jvm.onCurrentJdk().agent("").start(Store.class, "loop")) {
      steps(store, "tick");
      try (Child top = view("top", store, "-i", "200ms", "-n", "1000");
          Child tail = view("tail", store, "--json")) {
        assertThat(top.await("RUNNABLE at store.Store#obey:"))
            .contains("store.Store$Bank#loop", "over ", "main");
        assertThat(tail.await("\"running\""))
            .contains("\"listener\":\"store.Store$Bank#loop\"", "\"before\":true");
      }
    }
  }
}
