package dev.eventweaver.tests.defer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Project;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransactionsIT {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({"V2_7, jdbc", "V3_5, jdbc", "V4_2, jdbc", "V2_7, jpa", "V3_5, jpa", "V4_2, jpa"})
  void aDeliverySharesTheFateOfItsTransaction(Boot boot, String access) {
    Path file = directory.resolve("trace.jsonl");
    Result result =
        boot.jvmWithJpa()
            .agent("defer=*Clerk,trace=" + file)
            .start("deferred.Transactions", access)
            .finish();

    List<String> expected =
        new ArrayList<>(
            List.of(
                "none: [a]",
                "commit: [published, a, sees 1]",
                "rollback: []",
                "requires new: [inner]",
                "requires new fails: [outer, outer again]",
                "callbacks true: [body, beforeCommit, beforeCompletion, afterCommit, afterCompletion]",
                "callbacks false: [afterCompletion]",
                "phases commit: [before a (inline), committed a, completed a]",
                "phases rollback: [completed a, rolled back a]",
                "phases none: [completed a]",
                "commit fails: [threw]",
                "reactive: [a (inline), a (inline)]"));
    if (access.equals("jdbc")) {
      expected.addAll(List.of("nested: [before, kept, after]", "savepoint: [before, after]"));
    }
    assertThat(Said.by(result)).isEqualTo(expected);
    assertThat(Said.byAgent(result))
        .filteredOn(line -> !line.contains("its commit failed"))
        .satisfiesExactly(
            line -> assertThat(line).contains("Clerk#veto", "it runs before the commit"),
            line -> assertThat(line).contains("Clerk#note", "reactive transaction"));

    Trace trace = Trace.read(file);
    assertThat(trace.deliveries("#placed"))
        .singleElement()
        .satisfies(
            placed -> {
              assertThat(placed.get("mode")).isEqualTo("defer");
              assertThat(Long.parseLong(placed.get("held"))).isPositive();
            });
    assertThat(trace.deliveries("#note"))
        .filteredOn(
            note ->
                "the savepoint under which it was published was rolled back"
                    .equals(note.get("reason")))
        .hasSize(access.equals("jdbc") ? 3 : 0);
    assertThat(trace.deliveries("#note"))
        .hasSameSizeAs(trace.publications("$Note"))
        .anyMatch(note -> "the transaction rolled back".equals(note.get("reason")));
    assertThat(trace.deliveries("#committed"))
        .extracting(each -> each.get("phase") + " " + each.get("outcome"))
        .hasSize(3)
        .containsOnlyOnce("AFTER_COMMIT ok");
  }

  @Test
  void coreKeepsThePhasesToo() {
    assertThat(
            Said.by(
                Jvm.onCurrentJdk()
                    .agent("defer=*Moved")
                    .run(deferred.Plain.class, "phases")
                    .quiet()))
        .containsExactly(
            "committing",
            "committed a, on a worker: true",
            "step",
            "rolled back b, on a worker: true",
            "heard 1");
  }

  @ParameterizedTest
  @CsvSource({"spring, 1", "spring, 2", "core, 3", "core, 4"})
  void eachCommittedDeliveryHappensOnceAndInOrderThroughAnySwitch(String source, String seed) {
    Result result =
        Boot.V3_5
            .jvmWithJpa()
            .classPath(Project.CORE)
            .agent("defer=*Steady,key=key,threads=3,queue=8")
            .start("deferred.Mixture", source, seed)
            .finish();

    assertThat(Said.by(result))
        .as(result.toString())
        .containsExactly(
            "strands: 11",
            "steady heard just what was committed, in order: true",
            "switched heard all that was committed, once and in order: true",
            "overlaps: 0");
    assertThat(Said.byAgent(result)).noneMatch(line -> line.startsWith("ERROR"));
  }
}
