package dev.eventweaver.tests.spring;

import static dev.eventweaver.tests.spring.Output.fields;
import static dev.eventweaver.tests.spring.Output.step;
import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Multicasters that are not Spring's own as it comes, and a queue that does not drain. */
@ParameterizedClass
@EnumSource(Boot.class)
class AwkwardIT {
  private static Result result;
  private static Trace trace;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    String options = "async=*$Hang,drain=200ms,trace=" + file;
    result = boot.jvm().agent(options).start("moved.Awkward").finish().succeeded();
    trace = Trace.read(file);
  }

  @Test
  void deliveriesAreLinkedToOnePublicationEach() {
    assertThat(fields(trace.publications("Ping"), "context"))
        .containsExactly("threading", "composite", "rejecting");
    List<Trace.Entry> heard = trace.deliveries("Listener#on").subList(0, 2);
    assertThat(fields(heard, "thread", "context"))
        .containsExactly("own | threading", "main | composite");
    assertThat(heard)
        .extracting(trace::parentOf)
        .isEqualTo(trace.publications("Ping").subList(0, 2));
  }

  @Test
  void onlyTheOneThatRulesCannotReachIsReported() {
    assertThat(result.errors("The multicaster")).singleElement().asString().contains("Threading");
  }

  @Test
  void aRejectionIsHandledAsSpringDoes() {
    assertThat(step(result, "rejecting"))
        .containsExactly(
            boot == Boot.V2_7 ? "main caught RejectedExecutionException" : "main heard");
    assertThat(fields(trace.deliveries("Listener#on"), "outcome", "reason").stream().skip(2))
        .containsExactly(
            boot == Boot.V2_7 ? "skipped | the multicaster's executor rejected it" : "ok");
  }

  @Test
  void aStuckListenerHoldsUpTheCloseForTheDrainTimeOnly() {
    assertThat(step(result, "close")).isEmpty();
    assertThat(result.errors("before the context stuck closed"))
        .singleElement()
        .asString()
        .contains("Stuck#onApplicationEvent did not finish 1 queued delivery");
  }
}
