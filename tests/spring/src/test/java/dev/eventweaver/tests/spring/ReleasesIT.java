package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first and the last release of each line of Spring. The last of 6.2 comes with Boot 3.5. */
class ReleasesIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "5.3.0", "5.3.39", "6.0.0", "6.0.23", "6.1.0", "6.1.21", "6.2.0", "7.0.0", "7.0.11", "7.1.0"
      })
  void tracesAndMoves(String version, @TempDir Path directory) throws IOException {
    Path file = directory.resolve("trace.jsonl");
    Result result =
        Jvm.onCurrentJdk()
            .agent("async=*#queued,defer=*#deferred,trace=" + file)
            .classPath(Boot.FIXTURES, ClassPaths.of("framework/" + version))
            .classPath(Boot.V4_2.jars(name -> name.startsWith("h2-")).toArray())
            .start("releases.Release")
            .finish()
            .succeeded();
    assertThat(agentLines(result))
        .singleElement()
        .asString()
        .contains("#queued out of its publisher's transaction");
    assertThat(step(result, "rollback"))
        .containsExactly("eventweaver-worker queued", "main smart", "main published");
    assertThat(step(result, "commit"))
        .containsExactlyInAnyOrder(
            "eventweaver-worker queued",
            "eventweaver-worker deferred",
            "main smart",
            "main published",
            "pool after commit");

    Trace trace = Trace.read(file);
    assertThat(outcomes(trace, "Smart#onApplicationEvent")).containsExactly("ok", "ok");
    assertThat(outcomes(trace, "#queued")).containsExactly("queued | ok", "queued | ok");
    assertThat(outcomes(trace, "#deferred"))
        .containsExactlyInAnyOrder("defer | skipped | the transaction rolled back", "defer | ok");
    assertThat(outcomes(trace, "#afterCommit"))
        .containsExactlyInAnyOrder("skipped | the transaction rolled back", "async | ok");
    assertThat(outcomes(trace, "Discarded#on"))
        .singleElement()
        .asString()
        .contains("skipped | its executor had discarded it");
    assertThat(outcomes(trace, "Refused#on"))
        .containsExactly(
            step(result, "rejected").contains("main ran")
                ? "ok"
                : "skipped | the multicaster's executor rejected it");
  }

  private static List<String> outcomes(Trace trace, String listener) {
    return fields(trace.deliveries(listener), "mode", "outcome", "reason");
  }
}
