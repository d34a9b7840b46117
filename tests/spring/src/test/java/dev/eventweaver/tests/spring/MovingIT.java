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

/** Rules in both directions, on the Framework alone. */
@ParameterizedClass
@EnumSource(Boot.class)
class MovingIT {
  private static final String WORKER = "eventweaver-worker ";

  private static Result result;
  private static Trace trace;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    Path file = directory.resolve("trace.jsonl");
    String rules = "async=*,sync=moved.Moved$Veto,sync=*$Recalled,async=moved.Absent";
    result = boot.jvm().agent(rules + ",trace=" + file).start("moved.Moved").finish().succeeded();
    trace = Trace.read(file);
  }

  @Test
  void aTransactionalListenerStillRunsAfterCommitOnly() {
    assertThat(step(result, "commit")).containsExactly("main published", "main committed");
    assertThat(step(result, "rollback")).containsExactly("main published");
    assertThat(result.errors("Ledger#committed"))
        .singleElement()
        .asString()
        .contains("transactional");
  }

  @Test
  void leavingATransactionDrawsOneWarning() {
    assertThat(step(result, "leaves 1")).containsExactly(WORKER + "saved false", "main published");
    assertThat(result.errors("no longer shares the commit"))
        .singleElement()
        .asString()
        .contains("Ledger#saved");
  }

  @Test
  void aVetoThatIsKeptSyncReachesThePublisher() {
    assertThat(step(result, "veto")).contains("main vetoed true");
  }

  @Test
  void aListenerThatDeclinesAsyncStaysWhereSpringCanAskIt() {
    assertThat(step(result, "veto")).contains((boot == Boot.V2_7 ? WORKER : "main ") + "decliner");
    assertThat(result.errors("declines async")).hasSize(boot == Boot.V2_7 ? 0 : 1);
  }

  @Test
  void lifecycleEventsStay() {
    assertThat(step(result, "start")).containsExactly("main refreshed");
    assertThat(result.errors("Ledger#refreshed")).singleElement().asString().contains("lifecycle");
  }

  @Test
  void syncBringsBackWhatAnnotationsAndExecutorsMove() {
    assertThat(step(result, "recalled")).containsExactly("main recalled");
    assertThat(step(result, "executor recalled")).containsExactly("main recalled");
    assertThat(fields(trace.deliveries("#recalled"), "thread", "mode"))
        .containsOnly("main")
        .hasSize(3);
  }

  @Test
  void asyncListenersAndPrototypesKeepOrderInTheirQueue() {
    assertThat(step(result, "annotated")).containsExactly(WORKER + "in order true");
    assertThat(step(result, "prototype")).containsExactly(WORKER + "in order true");
    assertThat(fields(trace.deliveries("#counted"), "mode")).containsOnly("queued").hasSize(500);
  }

  @Test
  void aFailureReachesTheErrorHandlerAndTheLog() {
    assertThat(step(result, "handler failure")).containsExactly(WORKER + "handled broken");
    assertThat(step(result, "executor failure")).containsExactly(WORKER + "handled broken");
    assertThat(result.errors("Fragile#on failed on moved.Moved$Broken")).hasSize(2);
  }

  @Test
  void queuesDrainBeforeTheDatabaseCloses() {
    String stored = WORKER + "stored 1";
    assertThat(step(result, "close"))
        .containsExactly(stored, stored, stored, "main destroyed with 3");
  }

  @Test
  void aRuleThatMatchedNothingIsReportedAndNothingElseIsAmiss() {
    assertThat(result.errors("matched no listener"))
        .singleElement()
        .asString()
        .contains("moved.Absent");
    assertThat(agentLines(result))
        .noneMatch(line -> line.matches(".*(fault|did not finish|lacks).*"));
  }
}
