package dev.eventweaver.agent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.eventweaver.testing.Jdk;
import dev.eventweaver.testing.Jvm;
import dev.eventweaver.testing.Result;
import dev.eventweaver.testing.Trace;
import fixture.Threads;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RulesIT {
  @TempDir Path directory;

  @Test
  void withoutRulesListenersRunAsWritten() {
    assertThat(Jvm.onCurrentJdk().agent("").run(Threads.class).quiet().out())
        .containsExactly(
            "index executor",
            "mail main",
            "receipt main",
            "refund main",
            "reserve main",
            "stubborn main");
  }

  @ParameterizedTest
  @MethodSource(Jdk.EACH)
  void movesByListenerOrEventAndTracesTheCausalChain(Jdk jdk) {
    Path file = directory.resolve("trace.jsonl");

    Result result =
        Jvm.on(jdk)
            .agent("async=*Mailer#onOrder,async=*$Refund,sync=*$Index,trace=log,trace=" + file)
            .run(Threads.class)
            .succeeded();

    assertThat(result.out())
        .containsExactly(
            "index main",
            "mail worker",
            "receipt worker",
            "refund worker",
            "reserve main",
            "stubborn main");
    assertThat(result.stderr())
        .contains("Mailer#onOrder", "eventweaver-worker")
        .doesNotContain("WARN", "ERROR");
    Trace trace = Trace.read(file);
    Trace.Entry mail = trace.parentOf(trace.parentOf(trace.deliveries("#onReceipt").get(0)));
    assertThat(mail.get("listener")).isEqualTo("fixture.Threads$Mailer#onOrder");
    assertThat(mail.get("mode")).isEqualTo("queued");
    assertThat(trace.parentOf(mail).get("thread")).isEqualTo("main");
    assertThat(trace.parentOf(mail).get("site")).startsWith("fixture.Threads#main:");
    assertThat(trace.ofType("publish")).hasSize(3);
    assertThat(trace.ofType("delivery"))
        .hasSize(6)
        .allMatch(each -> each.get("outcome").equals("ok"));
  }

  @Test
  void theLastRuleWinsAndUselessOnesAreNamed() {
    Result result =
        Jvm.onCurrentJdk()
            .agent("sync=*Mailer,async=*,sync=reserve,async=Nobody")
            .run(Threads.class)
            .succeeded();

    assertThat(result.out())
        .containsExactly(
            "index worker",
            "mail worker",
            "receipt worker",
            "refund worker",
            "reserve main",
            "stubborn main");
    assertThat(result.err())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("async=*", "Stubborn#onApplicationEvent", "declines async"),
            line -> assertThat(line).contains("async=Nobody matched no listener"));
  }
}
