package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What holds for Spring's lambdas and hidden listeners holds for core's. */
class PlainListenersIT {
  private static final String WORKER = "eventweaver-worker ";

  @TempDir Path directory;

  @Test
  void coresLambdasHoldUpNoOtherEventAndItsListenersCanBeHidden() {
    Path file = directory.resolve("trace.jsonl");
    Result result =
        Jvm.onCurrentJdk()
            .agent(
                "async=*$Upload,defer=*$Scan,async=*$Library,hide=*$Library,hide=*$Chatter,trace="
                    + file)
            .run(plain.Untyped.class)
            .succeeded();
    assertThat(step(result, "heard"))
        .containsExactly(WORKER + "took", WORKER + "took", "main library", "main went on");
    assertThat(agentLines(result)).singleElement().asString().contains("Library#on", "hide=");
    Trace trace = Trace.read(file);
    assertThat(fields(trace.ofType("delivery"), "event", "mode", "outcome"))
        .containsExactlyInAnyOrder(
            "plain.Untyped$Upload | queued | ok", "plain.Untyped$Scan | defer | ok");
    assertThat(trace.publications("Chatter")).isEmpty();
  }
}
