package dev.eventweaver.tests.defer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The modes that hand over after a commit. A step has one list if they all heard the same. */
@ParameterizedClass
@EnumSource(Boot.class)
class CommitsIT {
  private static Result result;
  private static List<String> said;

  @Parameter Boot boot;

  @BeforeParameterizedClassInvocation
  static void run(Boot boot, @TempDir Path directory) {
    Path jta = Boot.FIXTURES.resolveSibling(boot == Boot.V2_7 ? "jta-javax" : "jta-jakarta");
    result =
        boot.jvmWithJpa()
            .classPath(Project.CORE, jta + "/*")
            .in(directory)
            .flags("-Dcom.arjuna.ats.arjuna.coordinator.transactionStatusManagerEnable=false")
            .agent("defer=*Deferred,outbox=*Stored,durable=*Durable,key=account,outbox-file=rows")
            .start("deferred.Commits")
            .finish();
    said = Said.by(result);
  }

  @Test
  void aKeyKeepsTheOrderOfTheCommits() {
    assertThat(said)
        .contains(
            "overtaken after its commit: [first, second]",
            "overtaken in its flush: [second, first]",
            "core overtaken: [first, second]");
  }

  @Test
  void aTransactionThatFailsHoldsUpNoOther() {
    assertThat(said).contains("overtaken in its rollback: [second]", "core commit fails: [second]");
  }

  @Test
  void aTransactionInTheCallbackOfAnotherHasItsOwnFate() {
    assertThat(said)
        .contains(
            "rolled back after a commit: [outer]", "committed after a commit: [outer, inner]");
  }

  @Test
  void joiningOneThatHasEndedRunsWhatSpringWouldRun() {
    assertThat(said)
        .contains(
            "joined after a commit: {defer=[outer, inner], durable=[outer, inner], outbox=[outer, inner], phased=[outer]}");
  }

  @Test
  void anOuterJtaTransactionDecides() {
    assertThat(said).contains("outer rollback: []", "outer commit: [a, b, c]");
  }

  @Test
  void theAgentHasNothingToSay() {
    assertThat(Said.byAgent(result)).isEmpty();
  }
}
