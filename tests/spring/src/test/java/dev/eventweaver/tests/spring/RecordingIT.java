package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.agentLines;
import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** An application's own test, with a listener in each mode. */
@ParameterizedClass
@EnumSource(Boot.class)
class RecordingIT {
  private static Result result;
  private static Trace trace;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    result =
        boot.jvm()
            .classPath(
                Boot.FIXTURES.resolveSibling("dependency/spring-test-" + boot.name() + ".jar"))
            .in(directory)
            .agent(
                "async=*#queued,defer=*#deferred,outbox=*#stored,durable=*#durable,trace=" + file)
            .start("corners.Recorded")
            .finish()
            .succeeded();
    trace = Trace.read(file);
  }

  @Test
  void eachTestRecordsWhatItsMovedListenersPublish() {
    assertThat(step(result, "1"))
        .containsExactly("deferred 1", "durable 1", "queued 1", "stored 1");
    assertThat(step(result, "2"))
        .containsExactly("deferred 2", "durable 2", "queued 2", "stored 2");
  }

  @Test
  void anUnrelatedGenericEventIsNoDeliveryAndDrawsNoWarning() {
    assertThat(fields(trace.ofType("delivery"), "event", "mode", "outcome"))
        .containsOnly(
            "corners.Recorded$Placed | queued | ok", "corners.Recorded$Placed | defer | ok",
            "corners.Recorded$Placed | outbox | ok", "corners.Recorded$Placed | durable | ok");
    assertThat(agentLines(result)).isEmpty();
  }
}
