package dev.eventweaver.tests.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Boot;
import dev.eventweaver.testing.Child;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The faults of listeners as they are written, and the rules that mend them. */
class FaultsIT {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(Boot.class)
  void tellsEachFaultFromItsLookAlike(Boot boot) throws IOException {
    Path trace = folder.resolve("trace.jsonl");
    Result run =
        boot.jvmWithJpa()
            .agent("check=on,trace=" + trace)
            .start("faulty.Hotel")
            .finish()
            .succeeded();
    Verdicts found = Verdicts.of(trace);

    assertThat(run.errors("eventweaver")).isEmpty();
    assertThat(run.out()).contains("tenant null", "user false", "decorated acme", "lines 1");
    assertThat(found.faults())
        .as(found.toString())
        .containsExactlyInAnyOrder(
            "early before-commit [defer=early]",
            "undone before-commit [defer=undone]",
            "saves lost-write [defer=saves]",
            "renames lost-write [durable=renames]",
            "inserts lost-write [defer=inserts]",
            "missed lost-event []",
            "tenant lost-context [carry=TENANT, defer=tenant]",
            "user lost-context [defer=user]",
            "counts shared-state [outbox=counts]",
            "request shared-state []",
            "lazy shared-state [outbox=lazy]");
    assertThat(found.get("early", "faults"))
        .contains(
            "began before the commit in 1 of 1 delivery",
            "committed=true",
            "source=faulty/Listeners.java")
        .containsPattern("site=faulty.Hotel\\$Desk#\\S+:\\d+")
        .containsPattern("place=faulty.Listeners#early:\\d+");
    assertThat(found.get("undone", "faults")).contains("ran though the transaction rolled back");
    assertThat(found.get("saves", "faults")).contains("site=faulty.Hotel$Desk#");
    assertThat(found.get("won", "caveats")).contains("only by chance");
    assertThat(found.get("insertsBeforeReset", "caveats"))
        .contains("auto-commit is turned on again");
    assertThat(found.get("logs", "caveats")).contains("such as its logger");
    assertThat(found.summary())
        .as(found.toString())
        .contains(
            "early safe",
            "afterCommit safe",
            "loaded safe",
            "setsItself safe",
            "underOpenView safe",
            "decorated unsafe thread-local");
    assertThat(Files.readString(trace)).doesNotContain("hunter2", "acme");
    if (boot == Boot.V3_5) {
      theAdvisedRulesMendThem(boot, found);
    }
  }

  private void theAdvisedRulesMendThem(Boot boot, Verdicts found) {
    List<String> options = new ArrayList<>();
    for (String method : found.rows().keySet()) {
      String rules = found.get(method, "rules");
      if (!rules.equals("[]") && !found.get(method, "faults").equals("[]")) {
        options.add(rules.replaceAll("[\\[\\] ]", ""));
      }
    }
    Path trace = folder.resolve("mended.jsonl");
    Result run =
        boot.jvmWithJpa()
            .agent("check=on,trace=" + trace + "," + String.join(",", options))
            .start("faulty.Hotel", "ruled")
            .finish()
            .succeeded();
    Verdicts mended = Verdicts.of(trace);

    assertThat(mended.faults())
        .as(mended.toString())
        .containsExactlyInAnyOrder("missed lost-event []", "request shared-state []");
    assertThat(run.out()).contains("tenant acme", "user true", "lines 0", "tags 0");
    assertThat(List.of("early", "saves", "renames", "inserts", "counts", "lazy"))
        .allMatch(method -> mended.get(method, "deliveries").equals("1"));
  }

  @ParameterizedTest
  @EnumSource(Boot.class)
  void aMulticastersExecutorFindsAnothersValue(Boot boot) {
    Path trace = folder.resolve("trace.jsonl");
    boot.jvm().agent("check=on,trace=" + trace).start("faulty.OnExecutor").finish().succeeded();
    assertThat(Verdicts.of(trace).get("book", "faults"))
        .contains("kind=lost-context", "found another value in 1 of 2 deliveries");
  }

  @Test
  void coreHasThemTooAndTheCommandFailsOnThem() {
    try (Child post = startPost("check=on")) {
      Result check =
          Jvm.onCurrentJdk().cli("check", post.pid(), "--for", "0s", "--fail-on", "fault");

      assertThat(check.exit()).as(check.toString()).isEqualTo(3);
      assertThat(check.stdout())
          .startsWith("FAULT ")
          .contains(
              "FAULT before-commit: faulty.Post#stamps began before the commit in 1 of 1 delivery",
              "FAULT lost-context: faulty.Post#stamps",
              "FAULT shared-state: faulty.Post#stamps",
              "FAULT lost-write: faulty.Post#records",
              "FAULT lost-event: faulty.Post#missed",
              "published at faulty.Post#main:",
              "for good: make it a @TransactionalEventListener")
          .doesNotContain("sync");
      Jvm.onCurrentJdk().cli("check", post.pid(), "--for", "0s").succeeded();
    }
  }

  @Test
  void aRuleThatDoesHarmShowsAsAFault() {
    Path trace = folder.resolve("trace.jsonl");
    try (Child post = startPost("check=on,async=*#stamps,trace=" + trace, "no executor")) {
      post.finish().succeeded();
    }
    assertThat(Verdicts.of(trace).faults())
        .filteredOn(fault -> fault.startsWith("stamps"))
        .containsExactlyInAnyOrder(
            "stamps before-commit [carry=TENANT, outbox=stamps]",
            "stamps lost-context [carry=TENANT, outbox=stamps]",
            "stamps shared-state [carry=TENANT, outbox=stamps]");
  }

  private static Child startPost(String options, String... arguments) {
    Child post =
        Jvm.onCurrentJdk()
            .agent(options)
            .classPath(Boot.V3_5.jars(name -> name.startsWith("h2-")).toArray())
            .start(faulty.Post.class, arguments);
    post.await("done");
    return post;
  }
}
